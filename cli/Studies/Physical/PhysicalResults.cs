using System.Text.Json.Nodes;
using AoiiNode.Cli.Reports;
using AoiiNode.Cli.Support;
using AoiiNode.HostSim.Physical;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Planning;
using static AoiiNode.Cli.Support.SolutionOutput;

namespace AoiiNode.Cli.Studies.Physical;

/// <summary>Puts plans, runs and comparisons in physical units into the form that the commands take.</summary>
internal static class PhysicalResults
{
    public static SolvedTable Of(PhysicalSolution solution, Deployment deployment)
    {
        PhysicalRun pooled = solution.Replay.Pooled;
        PhysicalPlan plan = solution.Plan;
        var upkeep = Upkeep.Of(deployment);
        string replays = $"{solution.Replay.Runs.Count} runs of {deployment.Days(Replay.SlotsOf(deployment))}";
        const string Hindsight =
            "The table was made from the recordings that it was run on. "
            + "'aoii compare' tests it on days that it has not seen.";
        var details = new Details
        {
            Json = new JsonObject
            {
                ["regimes"] = solution.Table.RegimeCount,
                ["sustainable"] = upkeep.IsSustained,
                ["rule"] = solution.Rule.ToJson(),
                ["model"] = deployment.Numbers.ToJson(),
            }.With(pooled),
            Headline = PhysicalWording.Headline(pooled, deployment),
            Setting = PhysicalWording.Setting(deployment),
            Figures =
            [
                ("Measured on", $"{replays}; ± is a 95% confidence interval"),
                (
                    "Lower bound",
                    $"{plan.LowerBound:0.0000} slots, with an unlimited store, free sleep and a perfect link"
                ),
            ],
            Footnotes = deployment.HarvestIsRecorded || deployment.States is not null ? [Hindsight] : [],
            Warnings =
            [
                .. PhysicalWording.Warnings(upkeep, deployment, plan.Policy == PolicyKind.Optimal ? pooled : null),
            ],
        };
        return new SolvedTable(
            solution.Table,
            pooled.Score.Aoii.Mean,
            plan.LowerBound,
            solution.Rule?.ToString(),
            details
        );
    }

    public static Measurement Of(PhysicalRun run, Deployment world)
    {
        EnergyLedger joules = run.Energy;
        string spent =
            $"{joules.Wakes:N1} J on wakes, {joules.Samples:N1} on samples, "
            + $"{joules.Transmissions:N1} on packets, {joules.Sleep:N1} asleep";
        var details = new Details
        {
            Json = new JsonObject().With(run),
            Headline = PhysicalWording.Headline(run, world),
            Setting =
            [
                .. PhysicalWording.Setting(world).Where(fact => world.States is null || fact.Label != "Source"),
                ("Slots", $"{run.Score.Slots:N0} ({world.Days(run.Score.Slots)})"),
            ],
            Figures =
            [
                ("Wakes", $"{run.Wakes:N0}, with {run.Samples:N0} samples and {run.Transmissions:N0} transmissions"),
                ("Time empty", $"{Percent(run.EmptyShare, 2)}; outages: {run.Outages:N0}"),
                ("Energy spent", spent),
                (
                    "Energy lost",
                    $"{joules.LostToFullStore:N1} J found the store full ({run.LostShare()} of the harvest)"
                ),
            ],
        };
        return new Measurement(run.Score, details);
    }

    public static Comparison Of(PhysicalComparison comparison, Deployment deployment, Func<ReportFigures> illustrate)
    {
        double slotSeconds = deployment.Budget.SlotSeconds;
        Contender optimal = comparison[PolicyKind.Optimal];
        var upkeep = Upkeep.Of(deployment);
        return new Comparison
        {
            Policies = [.. comparison.Contenders.Select(contender => Line(contender, optimal, slotSeconds))],
            Variants =
            [
                .. comparison.ClockTrials.Select(trial => Line($"  {trial.Name()}", trial.HeldOut, slotSeconds)),
                .. comparison.Upgrades.Select(upgrade => Line($"  {upgrade.Name()}", upgrade.HeldOut, slotSeconds)),
            ],
            BestName = comparison.Best.Policy.Name(),
            LowerBound = comparison.LowerBound,
            Headings = ["Late", "At worst", "Empty"],
            Details = new Details
            {
                Json = ToJson(comparison, deployment, upkeep),
                Headline = PhysicalWording.Headline(optimal.HeldOut.Pooled, comparison.HeldOut),
                Setting = PhysicalWording.Setting(deployment),
                Footnotes = [.. Footnotes(comparison, deployment)],
                Warnings = [.. PhysicalWording.Warnings(upkeep, deployment, optimal.HeldOut.Pooled)],
            },
            Illustrate = illustrate,
        };
    }

    private static ComparedPolicy Line(string name, Replay replay, double slotSeconds)
    {
        PhysicalRun pooled = replay.Pooled;
        string late = PlainFigures.Span(pooled.Score.MeanDelaySlots * slotSeconds);
        string latest = PlainFigures.Span(pooled.Score.WorstDelaySlots * slotSeconds);
        return new ComparedPolicy(name, pooled.Score) { Cells = [late, latest, Percent(pooled.EmptyShare)] };
    }

    private static ComparedPolicy Line(Contender contender, Contender optimal, double slotSeconds)
    {
        PhysicalSolution solution = contender.Solution;
        return Line(contender.Policy.Name(), contender.HeldOut, slotSeconds) with
        {
            Table = solution.Table,
            Predicted = solution.Plan.Aoii,
            ExcessCi95 = contender.HeldOut.Minus(optimal.HeldOut).Ci95,
            Rule = contender.Policy == PolicyKind.Greedy ? null : solution.Rule?.ToString(),
            Json = new JsonObject
            {
                ["tableBytes"] = solution.Table.Data.Length,
                ["rule"] = solution.Rule.ToJson(),
                ["weeks"] = new JsonArray([.. contender.HeldOut.WeeklyAoii.Select(week => (JsonNode)week)]),
            }.With(contender.HeldOut.Pooled),
        };
    }

    private static JsonObject ToJson(PhysicalComparison comparison, Deployment deployment, Upkeep upkeep) =>
        new()
        {
            ["model"] = deployment.Numbers.ToJson(),
            ["sustainable"] = upkeep.IsSustained,
            ["runs"] = comparison.Best.HeldOut.Runs.Count,
            ["saving"] = new JsonObject
            {
                ["over"] = comparison.BestRule.Policy.Name(),
                ["aoii"] = comparison.Saving.Mean,
                ["ci95"] = Terminal.Finite(comparison.Saving.Ci95),
            },
            ["clocks"] = new JsonArray([.. comparison.ClockTrials.Select(ToJson)]),
            ["upgrades"] = new JsonArray([.. comparison.Upgrades.Select(ToJson)]),
        };

    private static JsonObject ToJson(Upgrade upgrade) =>
        new JsonObject { ["storeFactor"] = upgrade.StoreFactor, ["harvestFactor"] = upgrade.HarvestFactor }.With(
            upgrade.HeldOut.Pooled
        );

    private static JsonObject ToJson(ClockTrial trial) =>
        new JsonObject { ["errorMinutes"] = trial.Clock.IsUnknown ? null : trial.Clock.ErrorMinutes }.With(
            trial.HeldOut.Pooled
        );

    private static IEnumerable<string> Footnotes(PhysicalComparison comparison, Deployment deployment)
    {
        string how =
            deployment.RecordedSlots > 0
                ? "Each policy was made from the first half of the days, and tested on the second"
                : "Each policy was tested";
        string runs =
            $"{comparison.Best.HeldOut.Runs.Count} runs of {deployment.Days(Replay.SlotsOf(comparison.HeldOut))}";
        string weather = deployment.Light is null ? "" : ", which leaves out the weather";
        string weeks = PhysicalWording.WeeklySpread(comparison[PolicyKind.Optimal].HeldOut) is string spread
            ? $" {spread}"
            : "";
        yield return $"{how} in {runs}. Empty is the time with too little energy to sample. "
            + $"Each ± is a 95% confidence interval{weather}.{weeks}";

        yield return "The policy aoi plans for fresh samples, right or wrong, and greedy samples whenever it can pay.";

        Contender rule = comparison.BestRule;
        yield return $"The best simple rule, {rule.Policy.Name()}, samples {rule.Solution.Rule}.";
    }
}
