using AoiiNode.Cli.Support;
using AoiiNode.HostSim.Physical;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Scenarios;
using static AoiiNode.Cli.Support.SolutionOutput;

namespace AoiiNode.Cli.Studies.Physical;

/// <summary>Scenarios and runs in physical units, in words.</summary>
internal static class PhysicalWording
{
    // A monitor that is left at one value for good misses every second episode.
    private const double AlarmingMissedShare = 0.4;
    private const double LeastShownShare = 1e-4;

    public static (string Label, string Value)[] Setting(Deployment deployment) =>
        Setting(deployment.Numbers, deployment.HarvestIsRecorded, deployment.States is not null);

    /// <param name="numbers">As <see cref="Deployment.Numbers"/> gives them.</param>
    public static (string Label, string Value)[] Setting(
        PhysicalScenario numbers,
        bool harvestIsRecorded,
        bool sourceIsRecorded
    )
    {
        string fitted = sourceIsRecorded ? ", fitted to a recording" : "";
        string sensed = numbers.Harvest.PanelSensed ? "measured at the panel" : "inferred from the store";
        string origin = harvestIsRecorded ? "recorded" : "generated daylight";
        string harvest =
            harvestIsRecorded || numbers.Harvest.IsDaylight ? $" on average, {origin}; {sensed}" : ", steady";
        return
        [
            ("Source", $"{Stays(numbers)}{fitted} ({numbers.Source} in slots of {numbers.SlotSeconds:G6} s)"),
            .. numbers.ActiveHours is null ? [] : new[] { ("Hours", $"{numbers.ActiveHours}, {Zone(numbers)}") },
            ("Link", $"{Describe(numbers.Link)}, a heartbeat every {PlainFigures.Span(numbers.HeartbeatSeconds)}"),
            ("Store", Describe(numbers.Store)),
            ("Costs", Describe(numbers.Costs)),
            ("Harvest", $"{numbers.Harvest.MeanMilliwatts:G3} mW{harvest}"),
        ];
    }

    /// <summary>What a person wants to know of a run first.</summary>
    public static (string Label, string Value)[] Headline(PhysicalRun run, Deployment deployment) =>
        [
            .. PlainFigures.Of(run.Score, deployment.Budget.SlotSeconds),
            (deployment.Light is null ? "The store" : "Its darkest week", Survival(run)),
            ("Average AoII", $"{run.Score.Aoii} slots of {deployment.Budget.SlotSeconds:G6} s"),
        ];

    public static string LostShare(this PhysicalRun run) =>
        Percent(run.Energy.Harvested > 0 ? run.Energy.LostToFullStore / run.Energy.Harvested : 0);

    public static string Days(this Deployment deployment, long slots) =>
        $"{slots / deployment.Budget.DaySlots:N1} days";

    public static string Name(this Upgrade upgrade) => upgrade.StoreFactor > 1 ? "twice the store" : "twice the panel";

    public static string Name(this ClockTrial trial) =>
        trial.Clock.IsUnknown ? "time unknown" : $"clock {trial.Clock.ErrorMinutes} min off";

    /// <summary>Completes "The hours are".</summary>
    public static string Zone(PhysicalScenario scenario) =>
        scenario.TimeZone is null ? "in local time" : $"in {scenario.TimeZone}";

    /// <summary>Null for a replay of fewer than two whole weeks.</summary>
    public static string? WeeklySpread(Replay replay)
    {
        IReadOnlyList<double> weeks = replay.WeeklyAoii;
        return weeks.Count < 2
            ? null
            : $"From week to week the optimal table's AoII ran from {weeks.Min():0.0000} to {weeks.Max():0.0000}.";
    }

    /// <summary>What no table can mend.</summary>
    /// <param name="planned">A run of the planned table, if there is one.</param>
    public static IEnumerable<string> Warnings(Upkeep upkeep, Deployment deployment, PhysicalRun? planned)
    {
        Store store = deployment.Scenario.Store;
        if (!upkeep.IsHarvested)
        {
            yield return "This scenario cannot sustain itself: sleep and one report a heartbeat take "
                + $"{upkeep.Milliwatts:G3} mW, and the harvest gives {deployment.MeanMilliwatts:G3} mW. "
                + "Use a larger panel, lower sleep_mw or raise heartbeat_s.";
        }
        else if (!upkeep.IsStored)
        {
            double farads = store.CapacitanceFarads * upkeep.DarkSpellJoules / store.CapacityJoules;
            yield return "This scenario cannot sustain itself through its darkest spell: sleep and heartbeats alone "
                + $"then take {upkeep.DarkSpellJoules:G4} J from the store, which holds {store.CapacityJoules:G4} J. "
                + $"That needs {farads:G3} F, a larger panel or a lower sleep_mw.";
        }

        if (planned?.Score.MissedShare is double missed and > AlarmingMissedShare)
        {
            yield return $"The planned table never reports {Percent(missed, 0)} of the source's episodes. "
                + "They are so brief, for the energy at hand, that it mostly leaves the monitor at one value. "
                + "To have them reported, raise the harvest or lower the costs.";
        }
    }

    private static string Survival(PhysicalRun run)
    {
        string empty =
            run.EmptyShare < LeastShownShare ? $"under {Percent(LeastShownShare, 2)}" : Percent(run.EmptyShare, 2);
        return run switch
        {
            { Outages: > 0 } => $"the node can lose power; it is empty {empty} of all time",
            { EmptyShare: > 0 } => $"the node survives, but is empty {empty} of all time",
            _ => "the node survives, and never runs empty",
        };
    }

    private static string Stays(PhysicalScenario numbers)
    {
        string Stay(int state)
        {
            double seconds = numbers.SlotSeconds * numbers.Source!.MeanStaySlots(state);
            return double.IsFinite(seconds) ? PlainFigures.Span(seconds) : "ever";
        }

        return $"off for {Stay(0)} and on for {Stay(1)} on average";
    }

    private static string Describe(LinkModel link)
    {
        string lostAcks = link.AckLoss > 0 ? $", loses {100 * link.AckLoss:G4}% of ACKs" : "";
        return $"delivers {100 * link.DeliveryProbability:G4}% of packets{lostAcks}";
    }

    private static string Describe(Store store) =>
        $"{store.CapacityJoules:G4} J "
        + $"({store.CapacitanceFarads:G6} F from {store.EmptyVolts:G6} to {store.FullVolts:G6} V)";

    private static string Describe(Costs costs) =>
        $"wake {costs.WakeMillijoules:G6} mJ, sample {costs.SampleMillijoules:G6} mJ, "
        + $"packet {costs.TransmitMillijoules:G6} mJ, sleep {costs.SleepMilliwatts:G6} mW";
}
