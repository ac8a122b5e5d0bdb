using AoiiNode.Core;
using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Solving;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.HostSim.Physical;

/// <summary>A table in physical units, and how it does on the deployment that it was made for.</summary>
/// <param name="Rule">The tuned rule, if the table holds one.</param>
public sealed record PhysicalSolution(PolicyTable Table, PhysicalPlan Plan, Replay Replay, Rule? Rule);

/// <summary>Makes the table of any policy in physical units. The same deployment always gives the same table.</summary>
public static class PhysicalSolver
{
    // For the progress bar: making a table takes about this share of the time, and measuring it the rest.
    private const double MakingShare = 0.8;

    /// <param name="slotsInAll">The slots over which the table is measured; null for the default.</param>
    public static PhysicalSolution Solve(
        Deployment deployment,
        PolicyKind policy = PolicyKind.Optimal,
        SolveOptions? options = null,
        long? slotsInAll = null
    ) => Solve(deployment, policy, ScheduleIteration.Thorough, options ?? new SolveOptions(), slotsInAll);

    /// <param name="rounds">The work that a planned table gets.</param>
    internal static PhysicalSolution Solve(
        Deployment deployment,
        PolicyKind policy,
        Round[] rounds,
        SolveOptions options,
        long? slotsInAll
    )
    {
        int seeds = Replay.SeedsFor(deployment, slotsInAll);
        var tuner = new RuleTuner(deployment, WeatherFor(deployment), runsPerRound: 2 * seeds, options);
        return Solve(tuner, policy, rounds, seeds, LowerBound(deployment, deployment), options);
    }

    /// <summary>The weather that all policies for a deployment are made on.</summary>
    internal static Weather WeatherFor(Deployment deployment) =>
        Weather.For(deployment, new Rng(Replay.TuningSeed, RandomUse.Harvest).NextDouble);

    /// <param name="tuner">It holds the deployment and its weather, which several policies can share.</param>
    /// <param name="seeds">The runs behind the figure that is stored in the table.</param>
    internal static PhysicalSolution Solve(
        RuleTuner tuner,
        PolicyKind policy,
        Round[] rounds,
        int seeds,
        double lowerBound,
        SolveOptions options
    )
    {
        Deployment deployment = tuner.Deployment;
        Rule? rule = policy switch
        {
            PolicyKind.Greedy => new Rule(FullSleep: 1, Exponent: 0, Resends: 0),
            PolicyKind.Periodic => tuner.BestPeriod(),
            PolicyKind.BatteryRule => tuner.BestBatteryRule(),
            PolicyKind.DayNight => tuner.BestDayNight(),
            _ => null,
        };
        TableDraft draft = rule?.Draft(deployment)
            ?? Planner.Plan(deployment, policy, tuner.Weather, rounds, options.Part(MakingShare));
        if (rule is not null)
        {
            // Unlike the planner, the tuner cannot tell how far it has come.
            options.Part(MakingShare).Report("Tuning a rule", 1);
        }

        PolicyTable table = TableWriter.Write(draft);
        Replay replay = Replay.Of(table, deployment, Replay.PredictionSeed, seeds, options.Part(1 - MakingShare));

        var plan = new PhysicalPlan(
            deployment.Numbers,
            policy,
            replay.Aoii.Mean,
            lowerBound,
            HarvestIsRecorded: deployment.HarvestIsRecorded,
            SourceIsRecorded: deployment.States is not null,
            ScenarioPath: ""
        );
        return new PhysicalSolution(table.WithModel(PhysicalBlock.Write(plan)), plan, replay, rule);
    }

    /// <summary>
    /// The <see cref="EnergyBound"/> for the energy of a replay, with the charge that it starts with.
    /// </summary>
    /// <param name="planned">The deployment whose source is meant.</param>
    internal static double LowerBound(Deployment planned, Deployment replayed)
    {
        Budget budget = replayed.Budget;
        double firstCharge = (budget.Capacity + budget.Reserve) / Replay.SlotsOf(replayed);
        double microjoulesPerSlot = budget.PerSlot(replayed.MeanMilliwatts) + firstCharge;

        // To a node that follows it, a pattern is the plain chain with time running at the speed of the urgency.
        double urgency = planned.Pattern.MeanUrgency(planned.Source, budget.SlotSeconds);
        return urgency * EnergyBound.Of(planned.Source, budget, microjoulesPerSlot / urgency);
    }
}
