using AoiiNode.Common;

namespace AoiiNode.PolicyTables;

/// <summary>A two-state Markov source, given by the chance that each state lasts another slot.</summary>
public sealed record SourceModel(double P0, double P1)
{
    public bool IsSymmetric => P0 == P1;

    /// <summary>Whether the source mostly flips, so that the monitor flips its estimate every slot too.</summary>
    public bool IsAlternating => IsSymmetric && P0 < 0.5;

    /// <summary>The source as the monitor tracks it: X xor the slot's parity if it alternates, else X itself.</summary>
    public SourceModel Tracked() => IsAlternating ? new SourceModel(1 - P0, 1 - P0) : this;

    /// <summary>The chance that a state lasts another slot (p0 or p1).</summary>
    public double Stay(int state) => state == 0 ? P0 : P1;

    /// <summary>How long a state lasts on average; infinite if it is never left.</summary>
    internal double MeanStaySlots(int state) => 1 / (1 - Stay(state));

    /// <summary>The long-run share of slots spent in a state.</summary>
    public double Share(int state) => IsSymmetric ? 0.5 : (1 - Stay(1 - state)) / (2 - P0 - P1);

    /// <summary>Returns this source, or throws <see cref="BadInputException"/> with the cause and the fix.</summary>
    public SourceModel Checked()
    {
        Probability.Check(P0, P0.Equals(P1) ? "the stay probability p" : "the stay probability p0");
        Probability.Check(P1, "the stay probability p1");
        if (!IsSymmetric && P0 + P1 <= 1)
        {
            throw new BadInputException(
                $"A lopsided source needs p0 + p1 > 1, but {P0} + {P1} is not: "
                    + "its last sample says nothing useful about the next slot. "
                    + "Use a shorter slot, so that states last longer, or give one p for both states."
            );
        }

        return this;
    }

    public override string ToString() => IsSymmetric ? $"p = {P0:G6}" : $"p0 = {P0:G6}, p1 = {P1:G6}";
}
