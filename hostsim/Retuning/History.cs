using AoiiNode.PolicyTables.Scenarios;
using AoiiNode.PolicyTables.Sources;

namespace AoiiNode.HostSim.Retuning;

/// <summary>A node's log laid out in slots, and cut into the intervals between the reports of its counters.</summary>
internal sealed class History
{
    public const double DaySeconds = 86_400;
    public const double HourSeconds = 3600;

    // Bounds the memory where slots are short.
    private const int MaxSlots = 1_000_000;

    // Within this share of either end, the store counts as full or as empty.
    private const double FullShare = 0.96;
    private const double EmptyShare = 0.1;

    // A chip that has not been calibrated may read a full store this much too low.
    private const double LowestFullReading = 0.9;

    private const double HeartbeatsOfSilence = 2.5;

    private readonly double _fullJoules;

    /// <param name="entries">At least one, in the order of time.</param>
    /// <param name="assumed">What the node's table was planned for.</param>
    /// <param name="zone">The zone of the source's hours.</param>
    public History(LogEntry[] entries, PhysicalScenario assumed, TimeZoneInfo zone)
    {
        DateTime end = entries[^1].HeardAt;
        Entries = [.. entries.SkipWhile(entry => (end - entry.HeardAt).TotalSeconds > MaxSlots * assumed.SlotSeconds)];
        Assumed = assumed;
        Zone = zone;
        Start = Entries[0].HeardAt;
        Slots = SlotAt(SecondsAt(end)) + 1;

        Store store = assumed.Store;
        double highestVolts = Entries.Max(entry => entry.Volts) ?? store.FullVolts;
        bool hasFilled = highestVolts >= LowestFullReading * store.FullVolts;
        _fullJoules = FullShare * store.JoulesAt(hasFilled ? Math.Min(highestVolts, store.FullVolts) : store.FullVolts);
    }

    public LogEntry[] Entries { get; }

    public PhysicalScenario Assumed { get; }

    public TimeZoneInfo Zone { get; }

    /// <summary>The time of slot 0, in UTC.</summary>
    public DateTime Start { get; }

    public DateTime End => Entries[^1].HeardAt;

    public int Slots { get; }

    public double SlotSeconds => Assumed.SlotSeconds;

    /// <summary>The days that the log tells of. A silence counts only if an empty store explains it.</summary>
    public double KnownDays =>
        Intervals().Where(each => !each.HasSilence || each.BeganEmpty).Sum(each => each.Seconds) / DaySeconds;

    /// <summary>Days that count as unknown, so that a plan can be tested on them. Day 0 is the last 24 hours.</summary>
    private int[] LeftOutDays { get; init; } = [];

    /// <param name="daysAgo">As in <see cref="LeftOutDays"/>.</param>
    public History Without(IEnumerable<int> daysAgo) => new(Entries, Assumed, Zone) { LeftOutDays = [.. daysAgo] };

    /// <summary>Whether any of the time between two frames is left out.</summary>
    public bool IsLeftOut(LogEntry before, LogEntry after)
    {
        double earliestDaysAgo = (End - before.HeardAt).TotalDays;
        double latestDaysAgo = (End - after.HeardAt).TotalDays;
        return Array.Exists(LeftOutDays, day => earliestDaysAgo > day && latestDaysAgo < day + 1);
    }

    public double SecondsAt(DateTime time) => (time - Start).TotalSeconds;

    public int SlotAt(double seconds) => (int)Math.Round(seconds / SlotSeconds);

    /// <summary>Minutes since Monday 00:00 on the wall clock.</summary>
    public double MinuteOfWeekAt(double seconds) =>
        WeekTime.MinuteOf(TimeZoneInfo.ConvertTimeFromUtc(Start.AddSeconds(seconds), Zone));

    public bool IsSilence(LogEntry before, LogEntry after)
    {
        double heartbeatSeconds = Assumed.HeartbeatSeconds > 0 ? Assumed.HeartbeatSeconds : DaySeconds;
        return (after.HeardAt - before.HeardAt).TotalSeconds > HeartbeatsOfSilence * heartbeatSeconds;
    }

    /// <param name="leastSeconds">Shorter ones are joined, so that the noise of two readings matters less.</param>
    public IEnumerable<Interval> Intervals(double leastSeconds = 0)
    {
        int first = Array.FindIndex(Entries, entry => entry.Counters is not null);
        for (int last = first + 1; first >= 0 && last < Entries.Length; last++)
        {
            double seconds = (Entries[last].HeardAt - Entries[first].HeardAt).TotalSeconds;
            if (Entries[last].Counters is not null && seconds > leastSeconds)
            {
                if (!IsLeftOut(Entries[first], Entries[last]))
                {
                    yield return Between(Entries[first..(last + 1)]);
                }

                first = last;
            }
        }
    }

    // Right across a wrap, and negative if the counter has started anew.
    private static int Rise(uint before, uint after) => unchecked((int)(after - before));

    private Interval Between(LogEntry[] entries)
    {
        (LogEntry first, LogEntry last) = (entries[0], entries[^1]);
        (Counters before, Counters after) = (first.Counters!, last.Counters!);
        var interval = new Interval(SecondsAt(first.HeardAt), SecondsAt(last.HeardAt))
        {
            HasSilence = entries.Zip(entries.Skip(1), IsSilence).Contains(true),
            StoredJoules = JoulesOf(last) - JoulesOf(first),
            WasFull = entries.Any(entry => JoulesOf(entry) >= _fullJoules),
            BeganEmpty = JoulesOf(first) <= EmptyShare * Assumed.Store.CapacityJoules,
        };

        // A board that is flashed again may come back to the same epoch.
        int wakes = Rise(before.Wakes, after.Wakes);
        int samples = Rise(before.Samples, after.Samples);
        int sends = Rise(before.Sends, after.Sends);
        if (after.Epoch != before.Epoch || wakes < 0 || samples < 0 || sends < 0)
        {
            return interval with { HasRestart = true };
        }

        return interval with
        {
            Wakes = wakes,
            Samples = samples,
            Sends = sends,
            Frames = entries.Length - 1,
            PanelJoules =
                before.HarvestedMillijoules is uint from && after.HarvestedMillijoules is uint to
                    ? Math.Max(0, Rise(from, to)) / 1000.0
                    : double.NaN,
        };
    }

    private double JoulesOf(LogEntry entry) => entry.Volts is double volts ? Assumed.Store.JoulesAt(volts) : double.NaN;
}
