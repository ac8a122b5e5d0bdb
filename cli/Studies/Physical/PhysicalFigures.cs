using AoiiNode.Cli.Charts;
using AoiiNode.Cli.Reports;
using AoiiNode.Core;
using AoiiNode.HostSim.Insight;
using AoiiNode.HostSim.Physical;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Solving;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.Cli.Studies.Physical;

/// <summary>The report's figures for a comparison in physical units.</summary>
internal static class PhysicalFigures
{
    private const int StoreCells = 100;

    public static ReportFigures Of(PhysicalComparison comparison, long seed, SolveOptions options)
    {
        Deployment heldOut = comparison.HeldOut;
        PolicyTable table = comparison[PolicyKind.Optimal].Solution.Table;
        double capacityJoules = heldOut.Scenario.Store.CapacityJoules;
        IReadOnlyList<Moment> moments = Stretch.Of(table, heldOut, seed, options.Cancellation);
        double slotHours = heldOut.Budget.SlotSeconds / 3600;
        return new ReportFigures
        {
            Setting = [.. PhysicalWording.Setting(comparison.Planned).Select(fact => $"{fact.Label}: {fact.Value}")],
            Method = Method(comparison, seed),
            MapSections =
            [
                .. WeekSection(table, heldOut, seed, options),
                PolicyMaps(table, capacityJoules, heldOut.Budget.SlotSeconds),
            ],
            Timeline = new TimelineChart(moments, "time (hours)", slotHours, "store (J)", capacityJoules),
            Energy = ReportFigures.Shares<EnergyLedger>(
                [.. comparison.Contenders.Select(contender => contender.HeldOut.Pooled.Energy)],
                ("sleep", Palette.Ink, energy => energy.Sleep),
                ("wakes", Palette.Sky, energy => energy.Wakes),
                ("samples", Palette.Blue, energy => energy.Samples),
                ("packets", Palette.Orange, energy => energy.Transmissions),
                ("store full", Palette.Rule, energy => energy.LostToFullStore)
            ),
            Departures = PhysicalDepartures.Of(comparison, seed, options),
            HeldAgainst = comparison.BestRule.Policy.Name(),
            DeparturesCaption = string.Join(' ', DeparturesCaption(comparison)),
        };
    }

    private static string Method(PhysicalComparison comparison, long seed)
    {
        Deployment heldOut = comparison.HeldOut;
        string how =
            heldOut.RecordedSlots > 0
                ? "planned or tuned on the first half of the days and replayed on the second"
                : "simulated";
        string runs = $"{comparison.Best.HeldOut.Runs.Count} runs of {heldOut.Days(Replay.SlotsOf(heldOut))}";
        string weather = heldOut.Light is null
            ? ""
            : " The intervals leave out the weather, which is the same in every run.";
        string weeks = PhysicalWording.WeeklySpread(comparison[PolicyKind.Optimal].HeldOut) is string spread
            ? $" {spread}"
            : "";
        return $"Each policy was {how} in {runs} from seed {seed}.{weather}{weeks}";
    }

    private static IEnumerable<string> DeparturesCaption(PhysicalComparison comparison)
    {
        yield return "The same table, and the best simple rule as it was tuned, "
            + "replayed in a world that differs in one way.";
        if (comparison.HeldOut.States is not null)
        {
            yield return "To vary the source, its fitted model stands in for the recording.";
        }

        foreach (ClockTrial trial in comparison.ClockTrials)
        {
            yield return $"With the {trial.Name()}, the table gives {trial.HeldOut.Aoii}.";
        }

        foreach (Upgrade upgrade in comparison.Upgrades)
        {
            yield return $"A table planned for {upgrade.Name()} gives {upgrade.HeldOut.Aoii}.";
        }
    }

    private static MapSection[] WeekSection(PolicyTable table, Deployment heldOut, long seed, SolveOptions options)
    {
        if (heldOut.States?.Start is null && heldOut.Scenario.ActiveHours is null)
        {
            return [];
        }

        var week = WeekProfile.Of(table, heldOut, seed, options.Cancellation);
        return [WeekMaps.Of(week, PhysicalWording.Zone(heldOut.Scenario))];
    }

    private static MapSection PolicyMaps(PolicyTable table, double capacityJoules, double slotSeconds)
    {
        int?[][][] periods = [Periods(table, 0, capacityJoules), Periods(table, 1, capacityJoules)];
        var scale = new PeriodScale([.. periods.SelectMany(map => map).SelectMany(column => column)], slotSeconds);
        HeatMap MapOf(int?[][] map, int sample) =>
            new(
                new CellAxis("time of day (hours)", Edges(map.Length, 24)) { Step = 6 },
                new CellAxis("stored energy (J)", Edges(StoreCells, capacityJoules)),
                (column, row) => scale.ColourOf(map[column][row])
            )
            {
                Title = sample == 0 ? "While the source is off" : "While the source is on",
            };

        string when =
            table.RegimeCount == 1
                ? "It is the same at every hour."
                : "This is for middling light, on the node's own clock, which puts "
                    + "12 in the middle of the day's light.";
        string caption = $"The time that the optimal table lets pass until the next sample. {when}";
        if (table.HasUrgency)
        {
            caption +=
                " These are for an average hour: "
                + "the node shortens them in busy hours and lengthens them in quiet ones.";
        }

        return new MapSection("The policy", caption, [.. periods.Select(MapOf)], scale.Key);
    }

    private static double[] Edges(int cells, double end) =>
        [.. Enumerable.Range(0, cells + 1).Select(edge => end * edge / cells)];

    // By part of the day and by store; null where the table never samples.
    private static int?[][] Periods(PolicyTable table, int sample, double capacityJoules)
    {
        var regimes = RegimeLayout.Of(table);
        int LevelOf(int cell) => table.LevelOf((int)(1e6 * capacityJoules * (cell + 0.5) / StoreCells));
        int?[] Column(int part) =>
            [
                .. Enumerable
                    .Range(0, StoreCells)
                    .Select(cell =>
                        PhysicalTable.PeriodOf(table, new RowKey(regimes.Middling(part), sample, 0, LevelOf(cell)))
                    ),
            ];
        return [.. Enumerable.Range(0, regimes.Parts).Select(Column)];
    }
}
