using AoiiNode.Cli.Support;
using Spectre.Console;

namespace AoiiNode.Cli.Commands.Monitoring;

/// <summary>One node in a table: its name, cells that are always short, and notes of any length.</summary>
internal sealed record NodeRow(string Name, string[] Cells, string[] Notes);

/// <summary>
/// Lays nodes out in a given width without breaking a cell. A name that is too long for its column stands on a line
/// above its cells, and notes that are too long for theirs follow below.
/// </summary>
internal sealed class NodeColumns
{
    private const int Gap = TextLayout.GapColumns;
    private const string Indent = "  ";

    private readonly int _width;
    private readonly int _nameWidth;
    private readonly int[] _cellWidths;

    /// <param name="rows">The headings first.</param>
    public NodeColumns(IReadOnlyList<NodeRow> rows, int width)
    {
        NodeRow headings = rows[0];
        _width = width;
        _cellWidths =
        [
            .. headings.Cells.Select((_, column) => rows.Max(row => row.Cells[column].GetCellWidth()) + Gap),
        ];
        int room = Math.Max(headings.Name.Length, width - _cellWidths.Sum() - Gap - headings.Notes[0].Length);
        _nameWidth = rows.Select(row => row.Name.GetCellWidth()).Where(nameWidth => nameWidth <= room).Max();
    }

    /// <summary>Joins phrases with commas, and begins an indented line where the next would not fit.</summary>
    public static IEnumerable<string> Wrap(string start, IReadOnlyList<string> phrases, int width)
    {
        string line = start;
        for (int i = 0; i < phrases.Count; i++)
        {
            string phrase = i < phrases.Count - 1 ? phrases[i] + "," : phrases[i];
            if (line != Indent && (line + phrase).GetCellWidth() > width)
            {
                yield return line.TrimEnd();
                line = Indent;
            }

            line += phrase + " ";
        }

        yield return line.TrimEnd();
    }

    public List<string> LinesOf(NodeRow row)
    {
        bool nameFits = row.Name.GetCellWidth() <= _nameWidth;
        List<string> lines = nameFits ? [] : [row.Name];
        string cells =
            Padded(nameFits ? row.Name : "", _nameWidth + Gap) + string.Concat(row.Cells.Zip(_cellWidths, Padded));
        string whole = (cells + string.Join(", ", row.Notes)).TrimEnd();
        if (row.Notes.Length == 0 || whole.GetCellWidth() <= _width)
        {
            return [.. lines, whole];
        }

        return [.. lines, cells.TrimEnd(), .. Wrap(Indent, row.Notes, _width)];
    }

    private static string Padded(string cell, int width) => cell + new string(' ', width - cell.GetCellWidth());
}
