using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.HostSim.Physical;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Scenarios;
using AoiiNode.PolicyTables.Solving;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.HostSim.Retuning;

/// <summary>
/// Learns a node's site from the monitor's log, and decides whether a new table would do clearly better
/// (docs/retuning.md). It is given only the log and the running table, so in an emulation it cannot see the truth.
/// </summary>
internal static class Retuner
{
    /// <summary>Two of each day of the week, so that a plan still knows one when the other is left out.</summary>
    public const int LeastDays = 2 * TestDays;

    private const int TestDays = 7;
    private const int MostTestDays = 4 * TestDays;

    // About one episode a day.
    private const int EnoughTestChanges = 12;

    // Two nights give a first idea of the costs.
    private const int LeastDaysForFindings = 2;

    // Versions of the test days. Their mean does not depend on where between two samples a change was put.
    private const int TestWorlds = 24;

    // A new table may trail by this factor on the days that it has seen, for its greater caution.
    private const double MostSetback = 1.1;

    // A history holds LeastDays of the shortest slots. With longer ones than these, a day has no hours to learn.
    private const double ShortestSlotSeconds = 2;
    private const double LongestSlotSeconds = 3600;

    // For the progress bar: there is a plan for each fold of the trial, and one more to send.
    private const double PlanShare = 1.0 / (TrialScore.Folds + 1);

    // Enough for the figure that a table carries.
    private const long MeasuredSlots = 2_000_000;

    /// <summary>What a table was planned for. Refuses one that cannot be retuned.</summary>
    public static PhysicalScenario AssumedBy(PolicyTable table)
    {
        const string NeedsPhysicalUnits =
            "Retuning needs a table in physical units, and this one is in the paper's. "
            + "Flash the node from a scenario with a [store], such as examples/starter.toml.";
        table.InUnits(UnitKind.Physical, NeedsPhysicalUnits);
        if (table.IsAlternating)
        {
            throw new BadInputException("A source that mostly flips (p < 0.5) cannot be retuned. Use a shorter slot.");
        }

        PhysicalScenario assumed = PhysicalBlock.Read(table).Scenario;
        return assumed.SlotSeconds is >= ShortestSlotSeconds and <= LongestSlotSeconds
            ? assumed
            : throw new BadInputException(
                $"Retuning needs slots from {ShortestSlotSeconds} to {LongestSlotSeconds} s, "
                    + $"and this table has slots of {assumed.SlotSeconds} s."
            );
    }

    /// <param name="zone">The zone in which the monitor tells the node the time.</param>
    public static Retune Run(NodeLog log, PolicyTable running, TimeZoneInfo zone, SolveOptions options)
    {
        PhysicalScenario assumed = AssumedBy(running);
        History? history = log.Entries is [_, ..] entries ? new History(entries, assumed, zone) : null;
        int days = (int)Math.Round(history?.KnownDays ?? 0);
        Findings? findings = days < LeastDaysForFindings ? null : new Findings(history!, HoursShift.Find(history!));
        var retune = new Retune(Decision.Wait, days, findings);
        return findings is null || days < LeastDays ? retune : Decide(retune, findings, running, options);
    }

    /// <summary>The table for all that was found.</summary>
    public static PolicyTable Plan(Findings findings, SolveOptions options) =>
        findings.Harvest.MeanMilliwatts.Mean > 0
            ? PhysicalSolver
                .Solve(findings.SiteToPlanFor(), PolicyKind.Optimal, ScheduleIteration.Rough, options, MeasuredSlots)
                .Table
            : throw new BadInputException(
                "The log shows no harvest, so there is nothing to plan with. "
                    + "Check the panel, and the board's readings of it and of the store."
            );

    /// <summary>The last week, or more if it was quiet. They are all of the present hours.</summary>
    private static int TestDaysOf(Findings findings)
    {
        History history = findings.History;
        double ofPresentHours = (history.End - (findings.Shift?.At ?? history.Start)).TotalDays;
        int most = Math.Min(MostTestDays, (int)ofPresentHours);
        int days = TestDays;
        while (days < most && findings.Source.SeenChangesInLast(days) < EnoughTestChanges)
        {
            days += TestDays;
        }

        return Math.Min(days, most);
    }

    private static Retune Decide(Retune retune, Findings findings, PolicyTable running, SolveOptions options)
    {
        History history = findings.History;
        int testDays = TestDaysOf(findings);
        Deployment[] worlds = [.. Enumerable.Range(1, TestWorlds).Select(seed => findings.LastDays(testDays, seed))];
        TrialScore Replayed(PolicyTable table) => TrialScore.Of(table, worlds, testDays, options);

        // Had all test days been left out at once, a plan would know no more than a table from the last retune, and
        // could never show what the week has taught.
        TrialScore planned = TrialScore.CrossValidated(testDays, daysAgo =>
            Replayed(Plan(new Findings(history.Without(daysAgo), findings.Shift), options.Part(PlanShare)))
        );
        var trial = new Trial(Replayed(running), planned, findings.Source.SeenChangesInLast(testDays));
        retune = retune with { Decision = Decision.Keep, Trial = trial };
        if (!trial.IsClearlyBetter)
        {
            return retune;
        }

        // The test days are the best guide to the coming ones, so the table that is sent is planned on them as well.
        PolicyTable table = Plan(findings, options.Part(PlanShare));
        bool holdsUp = Replayed(table).Aoii <= MostSetback * trial.Running.Aoii;
        return holdsUp ? retune with { Decision = Decision.Replace, Table = table } : retune;
    }
}
