using System.Globalization;
using System.Text;
using AoiiNode.Common;

namespace AoiiNode.Monitoring.Storage;

/// <summary>
/// A CSV file that only grows, written on a thread of its own. It is opened for each write, so it may be rotated.
/// </summary>
internal sealed class CsvLog : IDisposable
{
    // Batches of rows that may wait for a disk or a pipe that has stalled, and their size together.
    private const int MaxWaitingBatches = 100_000;
    private const int MaxWaitingChars = 4 << 20;

    // Several hundred rows, and more than a disk's block.
    private const int TailBytes = 64 << 10;

    private readonly string _path;
    private readonly string _header;
    private readonly Action<Notice> _notify;
    private readonly BackgroundQueue<string> _batches;
    private int _waitingChars;
    private bool _isDropping;

    /// <summary>Sets a damaged log aside. Refuses any other kind of file, since rows would be added to it.</summary>
    public CsvLog(string path, string header, Action<Notice> notify)
    {
        _path = path;
        _header = header;
        _notify = notify;
        OutputFile.CheckWritable(path);
        if (HasContent)
        {
            CheckHeader();
        }

        _batches = new BackgroundQueue<string>(MaxWaitingBatches, Write, failure => WarnOfLoss(failure.Message));
    }

    private bool HasContent => new FileInfo(_path) is { Exists: true, Length: > 0 };

    public static string Time(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    public static string Cell(string name)
    {
        // A spreadsheet would run a cell that opens with one of these as a formula.
        string text = name[0] is '=' or '+' or '-' or '@' ? "'" + name : name;
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>Never waits. For one thread at a time.</summary>
    /// <param name="rows">Whole lines.</param>
    public void Append(string rows)
    {
        if (rows.Length == 0)
        {
            return;
        }

        if (Volatile.Read(ref _waitingChars) < MaxWaitingChars && _batches.TryAdd(rows))
        {
            Interlocked.Add(ref _waitingChars, rows.Length);
            _isDropping = false;
        }
        else if (!_isDropping)
        {
            _isDropping = true;
            WarnOfLoss($"'{_path}' takes no more.");
        }
    }

    /// <summary>Cuts off the torn row or the zeros that a power cut left at the end, and gives the last rows.</summary>
    public string[] RepairTail()
    {
        if (!HasContent)
        {
            return [];
        }

        try
        {
            using FileStream file = Open();
            byte[] tail = new byte[Math.Min(file.Length, TailBytes)];
            long tailAt = file.Seek(-tail.Length, SeekOrigin.End);
            file.ReadExactly(tail);

            // An editor may save a whole last row without its line end.
            int wholeBytes = Array.LastIndexOf(tail, (byte)'\n') + 1;
            ReadOnlySpan<byte> rest = tail.AsSpan(wholeBytes);
            bool isWholeRow = rest.Count((byte)',') >= _header.Count(',') && char.IsAsciiDigit((char)rest[^1]);
            if (isWholeRow || wholeBytes == 0)
            {
                wholeBytes = tail.Length;
            }

            if (wholeBytes < tail.Length)
            {
                file.SetLength(tailAt + wholeBytes);
            }

            // The first line is the header, or a part of a row.
            return Encoding.UTF8.GetString(tail, 0, wholeBytes).Split('\n')[1..];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The first write will meet the same failure, and report it.
            return [];
        }
    }

    /// <summary>Waits for the rows to be written, unless the file has stalled.</summary>
    public void Drain() => _batches.Drain();

    public void Dispose() => _batches.Dispose();

    private void CheckHeader()
    {
        string start = ReadStart().TrimStart('\uFEFF');
        if (start.Split('\r', '\n')[0] == _header)
        {
            return;
        }

        // A power cut leaves the header cut short, or zeros in its place. An export from Home Assistant, or a
        // log with an added column, begins like the header too, but goes on otherwise.
        string written = start[..Math.Min(start.Length, _header.Length + 1)].TrimEnd('\0');
        if (!_header.StartsWith(written, StringComparison.Ordinal))
        {
            throw new BadInputException(
                $"'{_path}' is not a log as this aoii writes them, and is left alone. "
                    + "Move it away, and a new one begins. --log names another file for the readings."
            );
        }

        string aside = DamagedFile.SetAside(_path);
        _notify(Notice.Warning($"The log '{_path}' was damaged. It is kept as '{aside}', and a new one begins."));
    }

    private string ReadStart()
    {
        using FileStream file = InputFile.OpenUnguarded(_path, "log");
        byte[] start = new byte[Encoding.UTF8.Preamble.Length + _header.Length + 1];
        int length = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return Encoding.UTF8.GetString(start, 0, length);
    }

    private FileStream Open() =>
        new(_path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);

    private void Write(string rows)
    {
        Interlocked.Add(ref _waitingChars, -rows.Length);
        using FileStream file = Open();
        file.Write(Encoding.UTF8.GetBytes(SeekToEnd(file) + rows));
    }

    // Gives what must come before a new row: a header, or the end of a row cut short.
    private string SeekToEnd(FileStream file)
    {
        if (!file.CanSeek || file.Length == 0)
        {
            return _header + "\n";
        }

        file.Seek(-1, SeekOrigin.End);
        return file.ReadByte() == '\n' ? "" : "\n";
    }

    private void WarnOfLoss(string cause) =>
        _notify(Notice.Warning($"Readings are missing from the log until it can be written again: {cause}"));
}
