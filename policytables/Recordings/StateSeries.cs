namespace AoiiNode.PolicyTables.Recordings;

/// <summary>A recorded two-state signal, slot by slot.</summary>
/// <param name="States">0, 1 or <see cref="Gap"/> for each slot.</param>
public sealed record StateSeries(byte[] States, double SlotSeconds)
{
    /// <summary>A slot in which the state is not known.</summary>
    public const byte Gap = 2;

    /// <summary>
    /// The time of the first slot, if the recording has calendar dates. Its kind is <see cref="DateTimeKind.Utc"/> if
    /// the times or the settings name a zone, and unspecified if it is the recording's own wall clock.
    /// </summary>
    public DateTime? Start { get; init; }

    /// <summary>The time_zone setting, if given.</summary>
    internal TimeZoneInfo? Zone { get; init; }

    /// <summary>The offset from UTC that the first time was written with, if any. It is zero for a Z.</summary>
    internal TimeSpan? WrittenOffset { get; init; }

    public Remarks Remarks { get; init; } = Remarks.None;

    public StateSeries Slice(int start, int length) =>
        this with
        {
            States = States[start..(start + length)],
            Start = Start?.AddSeconds(start * SlotSeconds),
        };

    /// <summary>The known slots, end to end.</summary>
    public byte[] WithoutGaps() => Array.FindAll(States, state => state != Gap);

    /// <summary>
    /// Every slot, with the last known state held through each gap, for a replay that must keep the clock.
    /// </summary>
    public byte[] Filled()
    {
        byte held = Array.Find(States, state => state != Gap);
        byte[] filled = new byte[States.Length];
        for (int slot = 0; slot < filled.Length; slot++)
        {
            held = States[slot] == Gap ? held : States[slot];
            filled[slot] = held;
        }

        return filled;
    }

    /// <summary>The changes between two neighbouring slots that are both known.</summary>
    internal static int ChangesIn(ReadOnlySpan<byte> states) =>
        states.Count((ReadOnlySpan<byte>)[0, 1]) + states.Count((ReadOnlySpan<byte>)[1, 0]);
}
