using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Recordings;
using AoiiNode.PolicyTables.Sources;

namespace AoiiNode.HostSim.Retuning;

/// <summary>
/// The source as far as a node's samples show it. A change is known only to lie between two samples, and a short
/// episode may lie between two that agree. So this draws recordings that fit the samples, from rates of change that it
/// fits to its own draws in turn (stochastic expectation-maximisation).
/// </summary>
internal sealed class SampledSource
{
    private const int Rounds = 6;

    // The rates by time of day are smoothed over this spread, and lean on their mean as if on so many changes.
    private const double SpreadMinutes = 90;
    private const double PriorChanges = 1;

    // Two states that both change more often than this in a slot would make a source that mostly flips.
    private const double HighestRate = 0.4;

    private readonly History _history;
    private readonly int _firstSlot;
    private readonly Step[] _steps;

    // The chance of leaving a state in a slot, by state and by bin of the day.
    private double[][] _rates;

    /// <param name="shift">Days before it are moved to the present hours, or else left out.</param>
    public SampledSource(History history, HoursShift? shift)
    {
        _history = history;
        _firstSlot = SlotOf(shift?.UsableFrom ?? history.Start);
        IEnumerable<Step> steps = shift is null ? StepsOf(history) : OnPresentHours(StepsOf(history), shift);
        _steps = [.. steps.Where(step => step.Slot >= _firstSlot)];
        SeenChanges = _steps.Count(step => step.From != step.To);

        var seen = new Tally();
        foreach (Step step in _steps)
        {
            seen.Slots[step.From][step.Bin] += step.Slots;
            seen.Changes[step.From][step.Bin] += step.From ^ step.To;
        }

        _rates = seen.Rates();
        var rng = new Rng(0, RandomUse.Learning);
        Tally drawn = seen;
        for (int round = 0; round < Rounds; round++)
        {
            drawn = Fill(new byte[history.Slots], rng);
            _rates = drawn.Rates();
        }

        MissedShare = SeenChanges == 0 ? 0 : 1 - (SeenChanges / drawn.Changes.Sum(changes => changes.Sum()));
        StaySeconds = [.. Enumerable.Range(0, 2).Select(state => StayOf(drawn, seen, state))];
    }

    public int SeenChanges { get; }

    /// <summary>The estimated share of all changes that fell between two samples that agree.</summary>
    public double MissedShare { get; }

    /// <summary>How long each state lasts on average; NaN if it was never seen to end.</summary>
    public Estimate[] StaySeconds { get; }

    /// <summary>One recording that fits all samples, on the wall clock.</summary>
    /// <param name="fillsSilences">
    /// Whether to generate the times in which nothing was heard, or to leave gaps. A replay holds the state through a
    /// gap, in which running empty would then cost nothing.
    /// </param>
    public StateSeries Draw(long seed, bool fillsSilences = false)
    {
        var rng = new Rng(seed, RandomUse.Source);
        byte[] states = Unknown();
        Fill(states, rng);
        if (fillsSilences)
        {
            FillSilences(states, rng);
        }

        return OnTheWallClock(states);
    }

    /// <summary>A recording of only the changes that were seen, each somewhere between its two samples.</summary>
    public StateSeries DrawSeenChanges()
    {
        var rng = new Rng(0, RandomUse.Source);
        byte[] states = Unknown();
        foreach (Step step in _steps)
        {
            int slotsBeforeChange = 1 + (int)(rng.NextDouble() * step.Slots);
            Span<byte> fromSampleToSample = states.AsSpan(step.Slot, step.Slots + 1);
            fromSampleToSample[..slotsBeforeChange].Fill((byte)step.From);
            fromSampleToSample[slotsBeforeChange..].Fill((byte)step.To);
        }

        return OnTheWallClock(states);
    }

    /// <summary>The changes that the node saw in so many days at the end.</summary>
    public int SeenChangesInLast(int days)
    {
        int firstSlot = SlotOf(_history.End.AddDays(-days));
        return _steps.Count(step => step.From != step.To && step.Slot >= firstSlot);
    }

    private static int BinOfDay(double minute) => WeekTime.BinOf(minute) % WeekTime.DayBins;

    /// <summary>
    /// A node reports each change that it sees, so all samples between two frames agree with the earlier one. The
    /// counters say how many there were, and they are taken to be evenly spaced.
    /// </summary>
    private static IEnumerable<Step> StepsOf(History history)
    {
        var intervals = new Queue<Interval>(history.Intervals());
        Interval? interval = null;
        int reached = 0;
        foreach ((LogEntry before, LogEntry after) in history.Entries.Zip(history.Entries.Skip(1)))
        {
            while (intervals.Count > 0 && !(interval?.End >= history.SecondsAt(after.HeardAt)))
            {
                interval = intervals.Dequeue();
            }

            int first = reached;
            reached = Math.Clamp(history.SlotAt(history.SecondsAt(after.SampledAt)), first, history.Slots - 1);
            int slots = reached - first;
            if (slots == 0 || interval is null || history.IsSilence(before, after) || history.IsLeftOut(before, after))
            {
                continue;
            }

            double share = slots * history.SlotSeconds / interval.Seconds;
            int samples = (int)Math.Clamp(Math.Round(share * interval.Samples), 1, slots);
            double firstMinute = history.MinuteOfWeekAt(first * history.SlotSeconds);
            for (long sample = 0; sample < samples; sample++)
            {
                int from = (int)(sample * slots / samples);
                int to = (int)((sample + 1) * slots / samples);
                double minute = firstMinute + ((from + to) / 2.0 * history.SlotSeconds / 60);
                int state = sample + 1 == samples ? after.State : before.State;
                yield return new Step(first + from, to - from, before.State, state, BinOfDay(minute));
            }
        }
    }

    private byte[] Unknown() => [.. Enumerable.Repeat(StateSeries.Gap, _history.Slots)];

    private StateSeries OnTheWallClock(byte[] states)
    {
        var series = new StateSeries(states, _history.SlotSeconds) { Start = _history.Start };
        return RecordingClock.InZone(series.Slice(_firstSlot, states.Length - _firstSlot), _history.Zone);
    }

    private int SlotOf(DateTime time) => Math.Clamp(_history.SlotAt(_history.SecondsAt(time)), 0, _history.Slots - 1);

    private IEnumerable<Step> OnPresentHours(IEnumerable<Step> steps, HoursShift shift)
    {
        int shiftSlot = SlotOf(shift.At);
        int laterMinutes = 60 * (shift.LaterHours ?? 0);
        int laterSlots = _history.SlotAt(60 * laterMinutes);
        foreach (Step step in steps)
        {
            if (step.Slot >= shiftSlot)
            {
                yield return step;
            }
            else if (step.Slot + laterSlots + step.Slots < shiftSlot)
            {
                int bin = BinOfDay((step.Bin * WeekTime.BinMinutes) + laterMinutes);
                yield return step with
                {
                    Slot = step.Slot + laterSlots,
                    Bin = bin,
                };
            }
        }
    }

    private void FillSilences(byte[] states, Rng rng)
    {
        for (int slot = _firstSlot + 1; slot < states.Length; slot++)
        {
            byte before = states[slot - 1];
            if (states[slot] == StateSeries.Gap && before != StateSeries.Gap)
            {
                int bin = BinOfDay(_history.MinuteOfWeekAt(slot * _history.SlotSeconds));
                states[slot] = (byte)(rng.Chance(_rates[before][bin]) ? 1 - before : before);
            }
        }
    }

    // The count of changes is Poisson, and only those that were seen are evidence.
    private Estimate StayOf(Tally drawn, Tally seen, int state)
    {
        double ends = seen.Changes[state].Sum();
        double seconds = _history.SlotSeconds * drawn.Slots[state].Sum() / drawn.Changes[state].Sum();
        return ends == 0
            ? new Estimate(double.NaN, double.NaN)
            : new Estimate(seconds, Estimate.DeviationsOf95 * seconds / Math.Sqrt(ends));
    }

    /// <summary>Draws each step's slots from a Markov chain that is tied to the samples at both of its ends.</summary>
    private Tally Fill(byte[] states, Rng rng)
    {
        var tally = new Tally();
        foreach (Step step in _steps)
        {
            double[] leaves = [_rates[0][step.Bin], _rates[1][step.Bin]];
            double memory = 1 - leaves[0] - leaves[1];
            double settled = leaves[1 - step.To] / (leaves[0] + leaves[1]);
            int state = step.From;
            for (int slot = 0; slot < step.Slots; slot++)
            {
                // The chance of ending in the sampled state, from either state in the next slot.
                double remembered = Math.Pow(memory, step.Slots - slot - 1);
                double Arrives(int from) => double.Lerp(settled, from == step.To ? 1 : 0, remembered);
                double changing = leaves[state] * Arrives(1 - state);
                double staying = (1 - leaves[state]) * Arrives(state);
                int change = rng.Chance(changing / (changing + staying)) ? 1 : 0;

                states[step.Slot + slot] = (byte)state;
                tally.Slots[state][step.Bin]++;
                tally.Changes[state][step.Bin] += change;
                state ^= change;
            }

            states[step.Slot + step.Slots] = (byte)step.To;
        }

        return tally;
    }

    /// <summary>From one sample to the next.</summary>
    /// <param name="Bin">The quarter hour of the day.</param>
    private readonly record struct Step(int Slot, int Slots, int From, int To, int Bin);

    /// <summary>The slots spent in each state and the changes out of it, by bin of the day.</summary>
    private sealed class Tally
    {
        public double[][] Slots { get; } = [new double[WeekTime.DayBins], new double[WeekTime.DayBins]];

        public double[][] Changes { get; } = [new double[WeekTime.DayBins], new double[WeekTime.DayBins]];

        public double[][] Rates() => [.. Changes.Zip(Slots, RatesOf)];

        private static double[] RatesOf(double[] changes, double[] slots)
        {
            // Half a change is Jeffreys' prior, which keeps the rate of a state that never ended above zero.
            double mean = (changes.Sum() + 0.5) / (slots.Sum() + 1);
            double RateOf(double nearChanges, double nearSlots) =>
                Math.Min(HighestRate, (nearChanges + PriorChanges) / (nearSlots + (PriorChanges / mean)));

            return
            [
                .. WeekTime.SumNearby(changes, SpreadMinutes).Zip(WeekTime.SumNearby(slots, SpreadMinutes), RateOf),
            ];
        }
    }
}
