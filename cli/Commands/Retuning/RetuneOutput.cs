using System.Text.Json.Nodes;
using AoiiNode.Cli.Support;
using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.HostSim.Retuning;
using AoiiNode.HostSim.World;
using AoiiNode.Monitoring.Replies;
using AoiiNode.PolicyTables.Scenarios;

namespace AoiiNode.Cli.Commands.Retuning;

/// <summary>A retune as text and as JSON.</summary>
internal static class RetuneOutput
{
    private const double NotableShare = 0.01;

    public static string? TableName(Retune retune) =>
        retune.Table is PolicyTable table ? PushStatus.NameOf(TableOffer.ChecksumOf(table.Data)) : null;

    public static JsonObject ToJson(Retune retune) =>
        new()
        {
            ["decision"] = retune.Word,
            ["reason"] = retune.Reason,
            ["days"] = retune.Days,
            ["daysNeeded"] = retune.DaysNeeded,
            ["estimates"] = retune.Findings is { } findings ? ToJson(findings) : null,
            ["trial"] = retune.Trial is { } trial ? ToJson(trial) : null,
            ["table"] = TableName(retune),
        };

    public static void Print(this Terminal terminal, Retune retune)
    {
        if (retune.Findings is Findings findings)
        {
            terminal.Table(["", "Assumed", "Found", "95% within"], FiguresOf(findings).Select(RowOf));
            foreach (string remark in RemarksOn(findings, retune.Days))
            {
                terminal.Paragraph(remark);
            }

            terminal.Line();
        }

        terminal.Paragraph(retune.Reason);
    }

    private static Figure[] FiguresOf(Findings findings)
    {
        PhysicalScenario assumed = findings.History.Assumed;
        Costs costs = assumed.Costs;
        Figure Stay(string key, string label, int state)
        {
            Estimate seconds = findings.Source.StaySeconds[state];
            double assumedSeconds = assumed.SlotSeconds * assumed.Source!.MeanStaySlots(state);
            return new Figure(key, label, assumedSeconds / 60, new Estimate(seconds.Mean / 60, seconds.Ci95 / 60));
        }

        return
        [
            Stay("offMinutes", "Source stays off, min", 0),
            Stay("onMinutes", "Source stays on, min", 1),
            new("harvestMw", "Mean harvest, mW", assumed.Harvest.MeanMilliwatts ?? 0, findings.Harvest.MeanMilliwatts),
            new("delivery", "Share of frames delivered", assumed.Link.DeliveryProbability, findings.Delivery),
            new("sleepMw", "Sleep power, mW", costs.SleepMilliwatts, findings.Costs.SleepMilliwatts),
            new(
                "wakeAndSampleMj",
                "Wake with its sample, mJ",
                costs.WakeMillijoules + costs.SampleMillijoules,
                findings.Costs.WakeMillijoules
            ),
            new("transmitMj", "Transmission, mJ", costs.TransmitMillijoules, findings.Costs.SendMillijoules),
        ];
    }

    private static string[] RowOf(Figure figure)
    {
        static string Rounded(double value) =>
            !double.IsFinite(value) ? "-"
            : value >= 100 ? $"{value:N0}"
            : value >= 1 ? $"{value:0.0}"
            : $"{value:0.000}";

        return figure.IsMeasured
            ? [figure.Label, Rounded(figure.Assumed), Rounded(figure.Found.Mean), "± " + Rounded(figure.Found.Ci95)]
            : [figure.Label, Rounded(figure.Assumed), "cannot tell", ""];
    }

    private static IEnumerable<string> RemarksOn(Findings findings, int days)
    {
        SampledSource source = findings.Source;
        yield return $"From {days} days up to {findings.History.End:yyyy-MM-dd HH:mm} UTC. The node saw "
            + $"{Wording.Count(source.SeenChanges, "change")}, and missed about "
            + $"{100 * source.MissedShare:0}% of all between its samples.";
        if (!findings.KnowsSource)
        {
            yield return "Those are too few to plan from, so the source stays as it was assumed.";
        }

        if (findings.Shift is HoursShift shift)
        {
            string since = $"since about {shift.At:yyyy-MM-dd}";
            yield return shift.LaterHours is int hours
                ? $"The source has kept its hours {Math.Abs(hours)} h {(hours > 0 ? "later" : "earlier")} {since}, "
                    + "so the days before are moved to match."
                : $"The source has kept other hours {since}, so the days before are left out.";
        }

        if (!findings.Costs.HasPanel)
        {
            yield return "With no panel signal, the harvest is worked out from the store, "
                + "and nights are taken as dark.";
        }

        if (findings.Harvest.HiddenShare >= NotableShare)
        {
            yield return $"A full store hid the light {100 * findings.Harvest.HiddenShare:0}% of the time, "
                + "so the harvest may be higher.";
        }
    }

    private static JsonObject ToJson(Findings findings)
    {
        var json = new JsonObject();
        foreach (Figure figure in FiguresOf(findings))
        {
            json[figure.Key] = new JsonObject
            {
                ["assumed"] = Terminal.Finite(figure.Assumed),
                ["found"] = figure.IsMeasured ? figure.Found.Mean : null,
                ["ci95"] = Terminal.Finite(figure.Found.Ci95),
            };
        }

        json["changesSeen"] = findings.Source.SeenChanges;
        json["missedShare"] = findings.Source.MissedShare;
        json["hoursChangedAt"] = findings.Shift?.At;
        json["hoursMovedBy"] = findings.Shift?.LaterHours;
        json["panelSensed"] = findings.Costs.HasPanel;
        json["hiddenShare"] = findings.Harvest.HiddenShare;
        return json;
    }

    private static JsonObject ToJson(Trial trial) =>
        new()
        {
            ["days"] = trial.Days,
            ["changesSeen"] = trial.SeenChanges,
            ["runningAoii"] = trial.Running.Aoii,
            ["plannedAoii"] = trial.Planned.Aoii,
            ["runningEmptyShare"] = trial.Running.EmptyShare,
            ["plannedEmptyShare"] = trial.Planned.EmptyShare,
        };

    private sealed record Figure(string Key, string Label, double Assumed, Estimate Found)
    {
        public bool IsMeasured => double.IsFinite(Found.Ci95);
    }
}
