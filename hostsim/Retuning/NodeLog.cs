namespace AoiiNode.HostSim.Retuning;

/// <summary>A node's running totals since its cold start. They wrap at 32 bits.</summary>
/// <param name="HarvestedMillijoules">By the panel signal; null on a board without one.</param>
internal sealed record Counters(uint Epoch, uint Sends, uint Wakes, uint Samples, uint? HarvestedMillijoules);

/// <summary>A frame that the monitor accepted. Its times are in UTC.</summary>
/// <param name="Volts">The store's; null if the node could not read it.</param>
/// <param name="Counters">Null unless telemetry followed the frame.</param>
internal sealed record LogEntry(
    DateTime HeardAt,
    DateTime SampledAt,
    int State,
    double? Volts,
    Counters? Counters = null
);

/// <summary>
/// The latest weeks of what the monitor has heard from one node. With its table, that is all that retuning knows.
/// </summary>
internal sealed class NodeLog
{
    /// <summary>Long enough to show the hours of a room that is seldom used, and no longer than a season.</summary>
    public static readonly TimeSpan Memory = TimeSpan.FromDays(12 * 7);

    // About 60 MB, and a frame every 15 s for all of Memory.
    private const int MaxEntries = 500_000;

    private readonly List<LogEntry> _entries = [];
    private int _forgotten;
    private int _added;
    private int _stepsBack;

    /// <summary>In the order of time, from the first with counters, since frames alone do not tell of energy.</summary>
    public LogEntry[] Entries => [.. _entries.Skip(_forgotten).SkipWhile(entry => entry.Counters is null)];

    /// <summary>Whether most entries were older than the one before, which no wrong clock explains.</summary>
    public bool RunsBackwards => 2 * _stepsBack > _added;

    public void Add(LogEntry entry)
    {
        _added++;
        _stepsBack += _entries.Count > 0 && _entries[^1].HeardAt > entry.HeardAt ? 1 : 0;

        // If the monitor's clock has been set back, the entries that now lie in the future had the wrong time.
        // One with the very same time is this entry again, as in a log that was joined to its backup.
        while (_entries.Count > _forgotten && _entries[^1].HeardAt >= entry.HeardAt)
        {
            _entries.RemoveAt(_entries.Count - 1);
        }

        _entries.Add(entry);
        while (entry.HeardAt - _entries[_forgotten].HeardAt > Memory || _entries.Count - _forgotten > MaxEntries)
        {
            _forgotten++;
        }

        if (_forgotten > _entries.Count / 4)
        {
            _entries.RemoveRange(0, _forgotten);
            _forgotten = 0;
        }
    }

    /// <summary>Joins counters to the frame that they followed, if that is in the log.</summary>
    public void Add(DateTime heardAt, Counters counters)
    {
        var byTime = Comparer<LogEntry>.Create((first, second) => first.HeardAt.CompareTo(second.HeardAt));
        var wanted = new LogEntry(heardAt, heardAt, 0, null);
        int index = _entries.BinarySearch(_forgotten, _entries.Count - _forgotten, wanted, byTime);
        if (index >= 0)
        {
            _entries[index] = _entries[index] with { Counters = counters };
        }
    }
}
