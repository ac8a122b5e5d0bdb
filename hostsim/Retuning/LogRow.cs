using System.Globalization;

namespace AoiiNode.HostSim.Retuning;

/// <summary>The cells of a row in one of the monitor's logs. A cell that cannot be read gives null.</summary>
internal readonly record struct LogRow(string[] Columns, string[] Cells)
{
    // The monitor's own, and that of a script which has read the log and written it again.
    private static readonly string[] TimeFormats = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK"];

    public string Text(string column) => Cells[Array.IndexOf(Columns, column)];

    public DateTime? Time(string column)
    {
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        bool parses = DateTime.TryParseExact(
            Text(column),
            TimeFormats,
            CultureInfo.InvariantCulture,
            Utc,
            out DateTime time
        );
        return parses && time >= DateTime.UnixEpoch ? time : null;
    }

    public uint? Count(string column) =>
        uint.TryParse(Text(column), NumberStyles.Float, CultureInfo.InvariantCulture, out uint count) ? count : null;

    public double? Number(string column)
    {
        bool parses = double.TryParse(
            Text(column),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double number
        );
        return parses && double.IsFinite(number) ? number : null;
    }
}
