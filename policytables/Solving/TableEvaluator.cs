using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.PolicyTables.Solving;

/// <summary>A table's exact long-run behaviour.</summary>
/// <param name="NeverReported">The state that the monitor is never told of in the long run, if there is one.</param>
/// <param name="SharePastBound">
/// The share of slots in which the sample is at least as old as the table's age bound.
/// </param>
public sealed record Evaluation(double Aoii, int? NeverReported, double SharePastBound);

/// <summary>
/// Computes a table's true average AoII, with perfect feedback and no cut in the age ("The exact value" in
/// docs/model.md).
/// </summary>
public static class TableEvaluator
{
    // The monitor counts as never told of a state that it holds for less than this share of the time.
    private const double NeverShare = 1e-9;

    /// <summary>
    /// As <see cref="Evaluate"/>, or null for a table or a world that has no exact value within the size limits.
    /// </summary>
    public static Evaluation? TryEvaluate(PolicyTable table, Model world, SolveOptions? options = null)
    {
        try
        {
            return Evaluate(table, world, options);
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    /// <summary>
    /// From a full battery and a monitor that is right. The world need not be the model that the table was made for.
    /// </summary>
    public static Evaluation Evaluate(PolicyTable table, Model world, SolveOptions? options = null)
    {
        if (!HasExactValue(table, world))
        {
            throw new BadInputException(
                "This table has no exact value in this world. Measure it with 'aoii simulate'."
            );
        }

        options ??= new SolveOptions();
        SourceModel source = table.IsAlternating
            ? new SourceModel(1 - world.Source.P0, 1 - world.Source.P0)
            : world.Source;
        if (source.P0 == 1 || source.P1 == 1)
        {
            // The source rests in one state for good, so a monitor that is right stays right.
            return new Evaluation(0, null, 0);
        }

        TableTracer NewTracer() => new(table, world, source);
        TableTracer layout = NewTracer();
        int[] starts =
        [
            layout.State(sample: 0, context: 0, world.Battery),
            layout.State(sample: 1, context: 0, world.Battery),
        ];
        var chain = new ReachableChain(layout.StateCount, starts, NewTracer, options);
        SamplingCycle[] cycles = chain.Cycles;
        double[] costs = CycleCosts(chain, options.Cancellation);

        double[] cycleSlots = [.. cycles.Select(cycle => cycle.Slots)];
        var longRun = BandedChain.LongRun(chain.Rows(cycle => cycle.Next), cycleSlots, options.Cancellation);
        double AveragePerSlot(IEnumerable<double> amountsPerCycle)
        {
            double[] totals = longRun.Totals([.. amountsPerCycle]);
            double fromZero = source.Share(0) * totals[chain.IndexOf(starts[0])];
            double fromOne = source.Share(1) * totals[chain.IndexOf(starts[1])];
            return BandedChain.ExitPerSlot * (fromZero + fromOne);
        }

        int? neverReported = null;
        for (int value = 0; value < 2 && neverReported is null; value++)
        {
            if (AveragePerSlot(cycles.Select(cycle => cycle.SlotsHolding[value])) < NeverShare)
            {
                neverReported = value;
            }
        }

        double sharePastBound = AveragePerSlot(cycles.Select(cycle => cycle.SlotsPastBound));
        return new Evaluation(AveragePerSlot(costs), neverReported, sharePastBound);
    }

    private static bool HasExactValue(PolicyTable table, Model world)
    {
        bool harvestIsTooSlow =
            world.HarvestProbability > 0
            && world.UpdateCost / world.HarvestProbability > SolverLimits.MaxSlotsPerUpdate;
        bool linkIsTooPoor = world.DeliveryProbability < SolverLimits.MinDelivery;
        bool sourceCannotAlternate = table.IsAlternating && !world.Source.IsSymmetric;
        return table.KeepsToThePaper() && !(harvestIsTooSlow || linkIsTooPoor || sourceCannotAlternate);
    }

    /// <summary>Each cycle's summed AoII, with all that the run length which it hands on will cost later.</summary>
    private static double[] CycleCosts(ReachableChain chain, CancellationToken cancellation)
    {
        // AoII is linear in the run length that a cycle inherits. First find what one more slot of it costs from each
        // state on.
        SamplingCycle[] cycles = chain.Cycles;
        double[] runEndChances = [.. cycles.Select(cycle => 1 - cycle.KeptRun.Values.Sum())];
        var keptRuns = new BandedChain(chain.Rows(cycle => cycle.KeptRun), runEndChances, cancellation);
        double[] costPerRunSlot = keptRuns.Totals([.. cycles.Select(cycle => cycle.AoiiPerRunSlot)]);

        BandRow[] newRuns = chain.Rows(cycle => cycle.NewRun);
        double[] costs = new double[cycles.Length];
        for (int state = 0; state < costs.Length; state++)
        {
            BandRow newRun = newRuns[state];
            double laterCost = VectorMath.Dot(newRun.Values, costPerRunSlot.AsSpan(newRun.First));
            costs[state] = cycles[state].Aoii + laterCost;
        }

        return costs;
    }
}
