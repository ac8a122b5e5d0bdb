using System.Text.Json;
using System.Text.Json.Nodes;
using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.HostSim.Board;
using AoiiNode.HostSim.Emulation;
using AoiiNode.HostSim.World;
using AoiiNode.Monitoring.Replies;
using AoiiNode.PolicyTables.Boards;

namespace AoiiNode.Cli.Support;

/// <summary>What <c>aoii emulate</c> says.</summary>
internal static class EmulationOutput
{
    /// <summary>Tells the user why the result may differ from the simulator's.</summary>
    public static void Explain(this Terminal terminal, EmulationPlan plan)
    {
        if (plan.Site.Link is { HasNack: true, DeliveryProbability: < 1 })
        {
            terminal.Note(
                "note: A real radio gives no NACK for a lost packet, only silence. "
                    + "Compare with 'aoii simulate --no-nack'."
            );
        }

        foreach (string warning in CostCheck.Warnings(plan.Site.Setup))
        {
            terminal.Warn(warning);
        }

        if (plan.Push?.Slot >= plan.Slots)
        {
            terminal.Warn("The table is pushed after the run has ended. Give more --slots.");
        }

        foreach (Fault fault in plan.Faults.Where(fault => fault.FirstSlot >= plan.Slots))
        {
            terminal.Warn(
                $"The fault {fault.Name} begins at slot {fault.FirstSlot:N0}, after the run has ended. "
                    + "Give more --slots."
            );
        }
    }

    public static void Print(
        this Terminal terminal,
        BoardSetup setup,
        EmulationResult result,
        bool asJson,
        JsonArray? retunes
    )
    {
        (Score score, BoardCounts counts) = (result.Score, result.Counts);
        string[] reported =
        [
            .. Enum.GetValues<FrameStatus>()
                .Where(status => status != FrameStatus.Alternating && (result.Reported & status) != 0)
                .Select(status => JsonNamingPolicy.KebabCaseLower.ConvertName(status.ToString())),
        ];
        if (counts.Brownouts + counts.Outages > 0)
        {
            terminal.Warn(
                $"The store ran out {Wording.Count(counts.Brownouts + counts.Outages, "time")}, and the board "
                    + "was off until it had charged. The event log (--log) has the times."
            );
        }

        if (result.Push is { State: not PushState.Done } push)
        {
            terminal.Warn(
                $"The node does not run the pushed table ({push.Words}). {push.Reason ?? "Give more --slots."}"
            );
        }

        if (asJson)
        {
            terminal.Json(ToJson(result, reported, retunes));
            return;
        }

        string radio = setup.Radio == RadioKind.Wifi ? "Wi-Fi" : "nRF24";
        string sleep = setup.Sleep == SleepMode.Deep ? "deep" : "light";
        string listeningShare = SolutionOutput.Percent(result.ListeningShare, 2);
        string watchdog = setup.Watchdog is null ? "" : $", and {counts.WatchdogResets:N0} by the watchdog";

        // Minutes mean something only where the scenario gives a real board.
        var plainFigures = setup.PlannedCosts is null ? [] : PlainFigures.Of(score, setup.SlotSeconds);
        (string, string)[] timeWrong =
            plainFigures.Length > 0 ? [] : [("Time wrong", SolutionOutput.Percent(score.WrongShare, 2))];
        terminal.Facts([
            .. plainFigures,
            ("Average AoII", $"{score.Aoii} slots (95% confidence)"),
            .. timeWrong,
            ("Board", $"{radio}, {sleep} sleep, slots of {setup.SlotSeconds} s"),
            ("Slots", $"{score.Slots:N0}"),
            ("Wakes", $"{counts.Wakes:N0}"),
            ("Samples", $"{counts.Samples:N0}"),
            ("Transmissions", $"{counts.Packets:N0}, of which the monitor accepted {result.Accepted:N0}"),
            ("Listening", $"{Wording.Count(counts.Listens, "time")}, for {listeningShare} of the energy spent"),
            ("Lowest store", $"{result.LowestVolts:0.00} V (empty at {setup.Store.EmptyVolts:0.00} V)"),
            (
                "Brown-outs",
                $"{counts.Brownouts:N0} while awake, and {Wording.Count(counts.Outages, "outage")} in sleep"
            ),
            ("Cuts and resets", $"{counts.Cuts:N0}{watchdog}"),
            ("Flash writes", $"{counts.FlashWrites:N0}"),
            ("Firmware bugs", FirmwareBugs(result)),
            ("Shown unavailable", $"{result.OverdueSlots:N0} slots"),
            ("Frames reported", reported.Length == 0 ? "no trouble" : string.Join(", ", reported)),
        ]);
        if (result.PushDoneSlot is long slot)
        {
            terminal.Note($"The node runs the pushed table from slot {slot:N0}.");
        }
    }

    private static string FirmwareBugs(EmulationResult result) =>
        result is { Counts.Hangs: 0, ReusedCounters: 0 }
            ? "none seen"
            : $"{result.Counts.Hangs:N0} hangs, {result.ReusedCounters:N0} frame counters used twice";

    private static JsonObject ToJson(EmulationResult result, string[] reported, JsonArray? retunes) =>
        new()
        {
            ["aoii"] = result.Score.Aoii.Mean,
            ["ci95"] = Terminal.Finite(result.Score.Aoii.Ci95),
            ["slots"] = result.Score.Slots,
            ["wrongShare"] = result.Score.WrongShare,
            ["wakes"] = result.Counts.Wakes,
            ["samples"] = result.Counts.Samples,
            ["transmissions"] = result.Counts.Packets,
            ["accepted"] = result.Accepted,
            ["listens"] = result.Counts.Listens,
            ["listeningShare"] = result.ListeningShare,
            ["spentJoules"] = result.SpentJoules,
            ["lowestVolts"] = result.LowestVolts,
            ["brownouts"] = result.Counts.Brownouts,
            ["outages"] = result.Counts.Outages,
            ["cuts"] = result.Counts.Cuts,
            ["watchdogResets"] = result.Counts.WatchdogResets,
            ["flashWrites"] = result.Counts.FlashWrites,
            ["hangs"] = result.Counts.Hangs,
            ["reusedCounters"] = result.ReusedCounters,
            ["unavailableSlots"] = result.OverdueSlots,
            ["push"] = result.Push?.ToJson(),
            ["pushDoneSlot"] = result.PushDoneSlot,
            ["retunes"] = retunes,
            ["reported"] = new JsonArray([.. reported.Select(name => (JsonNode)name)]),
        };
}
