using AoiiNode.Core;
using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Scenarios;
using AoiiNode.PolicyTables.Solving;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.HostSim.Physical;

/// <summary>
/// A policy in a comparison: its table from the first half of the recordings, replayed on the second.
/// </summary>
public sealed record Contender(PhysicalSolution Solution, Replay HeldOut)
{
    public PolicyKind Policy => Solution.Plan.Policy;
}

/// <summary>What a larger store or panel would bring: a table planned for it, replayed as the others are.</summary>
public sealed record Upgrade(double StoreFactor, double HarvestFactor, Replay HeldOut);

/// <summary>The planned table, replayed on a node whose clock is wrong or not set.</summary>
internal sealed record ClockTrial(NodeClock Clock, Replay HeldOut);

/// <summary>
/// Every policy, made on the first half of the recordings and replayed on the second with the same seeds.
/// </summary>
public sealed record PhysicalComparison(
    Deployment Planned,
    Deployment HeldOut,
    IReadOnlyList<Contender> Contenders,
    IReadOnlyList<Upgrade> Upgrades
)
{
    // The figures beside the comparison itself get this part of its runs.
    private const int SideRunsOneIn = 4;

    // About what a sleep clock that is 3% off gathers in half a day.
    private const double TrialErrorMinutes = 20;

    // For the progress bar: about the share of a comparison's time that each kind of step takes.
    private const double PlanShare = 0.18;
    private const double RuleShare = 0.04;
    private const double UpgradeShare = 0.07;
    private const double ReplayShare = 0.048;

    public Contender this[PolicyKind policy] => Contenders.First(contender => contender.Policy == policy);

    /// <summary>The table to use: the planned one, unless another clearly beats it on the held-out half.</summary>
    public Contender Best => Contenders.Where(MayWin).MinBy(contender => contender.HeldOut.Aoii.Mean)!;

    /// <summary>The <see cref="EnergyBound"/> for the held-out half's energy.</summary>
    public double LowerBound => PhysicalSolver.LowerBound(Planned, HeldOut);

    /// <summary>The best of the rules with tuned numbers.</summary>
    public Contender BestRule =>
        Contenders
            .Where(contender =>
                contender.Policy is PolicyKind.Periodic or PolicyKind.BatteryRule or PolicyKind.DayNight
            )
            .MinBy(contender => contender.HeldOut.Aoii.Mean)!;

    /// <summary>The AoII that the planned table saves over <see cref="BestRule"/>; negative if the rule wins.</summary>
    public Estimate Saving => BestRule.HeldOut.Minus(this[PolicyKind.Optimal].HeldOut);

    /// <summary>Empty if the planned table has no use for a clock.</summary>
    internal IReadOnlyList<ClockTrial> ClockTrials { get; private init; } = [];

    /// <param name="slotsInAll">The slots over which each table is measured; null for the default.</param>
    /// <param name="upgrades">Whether to plan for twice the store and for twice the panel as well.</param>
    public static PhysicalComparison Of(
        Deployment deployment,
        long firstSeed = 1,
        long? slotsInAll = null,
        bool upgrades = true,
        SolveOptions? options = null
    )
    {
        options ??= new SolveOptions();
        (Deployment planned, Deployment heldOut) = deployment.Halves();
        int runs = Replay.SeedsFor(heldOut, slotsInAll);
        int sideRuns = Math.Max(2, runs / SideRunsOneIn);
        double lowerBound = PhysicalSolver.LowerBound(planned, planned);
        var tuner = new RuleTuner(planned, PhysicalSolver.WeatherFor(planned), runsPerRound: 2 * runs, options);

        Contender Enter(PolicyKind policy)
        {
            PhysicalSolution solution = PhysicalSolver.Solve(
                tuner,
                policy,
                ScheduleIteration.Thorough,
                sideRuns,
                lowerBound,
                options.Part(policy is PolicyKind.Optimal or PolicyKind.Aoi ? PlanShare : RuleShare)
            );
            return new Contender(
                solution,
                Replay.Of(solution.Table, heldOut, firstSeed, runs, options.Part(ReplayShare))
            );
        }

        Upgrade Buy(double storeFactor, double harvestFactor)
        {
            Deployment larger = Enlarged(planned, storeFactor, harvestFactor);
            Weather weather = PhysicalSolver.WeatherFor(larger);
            PolicyTable table = TableWriter.Write(
                Planner.Plan(larger, PolicyKind.Optimal, weather, ScheduleIteration.Rough, options.Part(UpgradeShare))
            );
            Replay replay = Replay.Of(
                table,
                Enlarged(heldOut, storeFactor, harvestFactor),
                firstSeed,
                sideRuns,
                options.Part(ReplayShare / SideRunsOneIn)
            );
            return new Upgrade(storeFactor, harvestFactor, replay);
        }

        // Parts of each plan use one core only, so the plans are made side by side.
        PolicyKind[] policies = Enum.GetValues<PolicyKind>();
        (double Store, double Harvest)[] factors = upgrades ? [(2, 1), (1, 2)] : [];
        factors = Array.FindAll(factors, factor =>
            factor.Store * deployment.Scenario.Store.CapacityJoules <= Budget.MaxJoules
        );
        Contender[] contenders = Jobs.Run(policies.Length, options, i => Enter(policies[i]));
        Upgrade[] bought = Jobs.Run(factors.Length, options, i => Buy(factors[i].Store, factors[i].Harvest));

        PolicyTable optimal = contenders[0].Solution.Table;
        NodeClock[] clocks = optimal.HasUrgency ? [new(ErrorMinutes: TrialErrorMinutes), NodeClock.Unknown] : [];
        ClockTrial Try(NodeClock clock) =>
            new(
                clock,
                Replay.WithClock(
                    clock,
                    optimal,
                    heldOut,
                    firstSeed,
                    sideRuns,
                    options.Part(ReplayShare / SideRunsOneIn)
                )
            );
        return new PhysicalComparison(planned, heldOut, contenders, bought) { ClockTrials = [.. clocks.Select(Try)] };
    }

    private static Deployment Enlarged(Deployment deployment, double storeFactor, double harvestFactor)
    {
        Store store = deployment.Scenario.Store;
        Store larger = store with { CapacitanceFarads = storeFactor * store.CapacitanceFarads };
        return deployment.With(deployment.Scenario with { Store = larger }).WithHarvestTimes(harvestFactor);
    }

    private bool MayWin(Contender contender)
    {
        Estimate lead = this[PolicyKind.Optimal].HeldOut.Minus(contender.HeldOut);
        return contender.Policy == PolicyKind.Optimal || lead.Mean > lead.Ci95;
    }
}
