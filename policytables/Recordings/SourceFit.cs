using AoiiNode.Common;

namespace AoiiNode.PolicyTables.Recordings;

/// <summary>
/// The maximum-likelihood fit of a two-state Markov chain to a recording, and the reasons to doubt it.
/// </summary>
public sealed class SourceFit
{
    // With fewer ends than this, the 95% interval of a mean dwell time spans more than a factor of two.
    private const int EnoughEnds = 30;

    private SourceFit(StateSeries series)
    {
        States = [new StateFit(series.States, 0), new StateFit(series.States, 1)];
        Slots = series.States.Length - series.States.AsSpan().Count(StateSeries.Gap);
        if (States.FirstOrDefault(state => state.Steps == 0) is StateFit unseen)
        {
            throw new BadInputException(
                $"The recording never shows state {unseen.State} and what follows it, so that state cannot be fitted. "
                    + "Record for longer, use a shorter slot, or check the column and the threshold."
            );
        }

        Warnings = [.. FindWarnings(series.SlotSeconds, judgesDwellTimes: true)];
        WarningsBesideDwell = [.. FindWarnings(series.SlotSeconds, judgesDwellTimes: false)];
    }

    /// <summary>State 0, then state 1.</summary>
    public IReadOnlyList<StateFit> States { get; }

    /// <summary>The slots in which the state is known.</summary>
    public int Slots { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Whether <see cref="Source"/> is one that a table can be made for.</summary>
    public bool IsUsable => IsSlow || CouldBeSymmetric;

    /// <summary>
    /// The source to plan for, checked. One that mostly flips must be symmetric, so its states are pooled if the data
    /// allow.
    /// </summary>
    public SourceModel Source =>
        !IsSlow && CouldBeSymmetric
            ? new SourceModel(PooledStay, PooledStay)
            : new SourceModel(States[0].Stay, States[1].Stay).Checked();

    /// <summary>
    /// The warnings for a planner that follows the recorded dwell times, and so needs no geometric ones.
    /// </summary>
    internal IReadOnlyList<string> WarningsBesideDwell { get; }

    private bool IsSlow => States[0].Stay + States[1].Stay > 1;

    private bool CouldBeSymmetric => States[0].StayLow <= States[1].StayHigh && States[1].StayLow <= States[0].StayHigh;

    private double PooledStay => 1 - ((double)States.Sum(state => state.Ends) / States.Sum(state => state.Steps));

    public static SourceFit Of(StateSeries series) => new(series);

    private IEnumerable<string> FindWarnings(double slotSeconds, bool judgesDwellTimes)
    {
        if (States.Min(state => state.Ends) < EnoughEnds)
        {
            yield return "There are too few changes for a firm fit: "
                + $"{States[0].Ends} from state 0 and {States[1].Ends} from state 1. "
                + $"Record until there are {EnoughEnds} of each, which fixes the dwell times to about a factor of two.";
        }

        foreach (StateFit state in States)
        {
            if (judgesDwellTimes && state.Misfit is DwellMisfit misfit)
            {
                string length = Duration.Describe(misfit.Slots * slotSeconds);
                yield return $"The dwell times of state {state.State} are far from geometric: "
                    + $"{100 * misfit.Seen:0}% last over {length}, "
                    + $"where a Markov source would give {100 * misfit.Expected:0}%. "
                    + "To plan for that, give a scenario the recording itself as its trace, and not p0 and p1.";
            }
        }

        if (!IsSlow)
        {
            yield return CouldBeSymmetric
                ? "The source changes in half of the slots or more, "
                    + $"so a table is planned with one p = {PooledStay:0.#####} for both states."
                : "The source changes too fast for this slot (p0 + p1 is not above 1), so no table can be made for it. "
                    + "Use a shorter slot.";
        }
    }
}
