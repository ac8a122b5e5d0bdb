using AoiiNode.Cli.Support;
using AoiiNode.Core;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.Cli.Studies.Physical;

/// <summary>Draws a physical table in characters: the slots between samples, by store and time of day.</summary>
internal static class PeriodPicture
{
    private const int ColumnWidth = 6;
    private const string Stopped = "stop";

    // A plan stops sampling by choosing a period near the longest that its table can hold.
    private const double StoppedShareOfMaxAge = 0.75;

    private static readonly int[] StorePercents = [100, 90, 75, 60, 45, 30, 20, 10, 5, 2, 0];

    public static void Draw(Terminal terminal, PolicyTable table, double capacityJoules)
    {
        var regimes = RegimeLayout.Of(table);
        for (int sample = 0; sample < 2; sample++)
        {
            terminal.Line();
            terminal.Line(
                $"Slots to the next sample, while the source is {(sample == 0 ? "off" : "on")}"
                    + (table.RegimeCount == 1 ? ":" : ", in middling light:")
            );
            DrawPage(terminal, table, regimes, sample, capacityJoules * 1e6);
        }

        terminal.Line();
        terminal.Line($"At '{Stopped}' the node saves its energy, and waits for the store to fill.");
        if (table.HasUrgency)
        {
            terminal.Line("Those are for an average hour of the source. The week below shows the others.");
        }

        if (table.RegimeCount > 1)
        {
            terminal.Line("Hour 12 is the middle of the day's light. --csv gives every kind of light.");
        }
    }

    private static void DrawPage(
        Terminal terminal,
        PolicyTable table,
        RegimeLayout regimes,
        int sample,
        double capacity
    )
    {
        int[] parts = [.. Enumerable.Range(0, regimes.Parts)];
        terminal.Line("store");
        foreach (int percent in StorePercents)
        {
            int level = table.LevelOf((int)(capacity * percent / 100));
            string Cell(int part)
            {
                int? period = PhysicalTable.PeriodOf(table, new RowKey(regimes.Middling(part), sample, 0, level));
                return (period < StoppedShareOfMaxAge * table.MaxAge ? $"{period}" : Stopped).PadLeft(ColumnWidth);
            }

            terminal.Line($"{percent}".PadLeft(4) + "% │" + string.Concat(parts.Select(Cell)));
        }

        if (parts.Length > 1)
        {
            terminal.Line("      └" + new string('─', ColumnWidth * parts.Length));
            terminal.Line(
                "  hour "
                    + string.Concat(parts.Select(part => $"{24.0 * part / parts.Length:0.#}".PadLeft(ColumnWidth)))
            );
        }
    }
}
