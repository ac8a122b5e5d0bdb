using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.PolicyTables.Recordings;
using AoiiNode.PolicyTables.Scenarios;
using AoiiNode.PolicyTables.Sources;

namespace AoiiNode.PolicyTables.Planning;

/// <summary>
/// A node's site: a physical scenario with its recordings read, or with one half of them. It is what tables are planned
/// for and replayed on.
/// </summary>
public sealed class Deployment
{
    private const int TrustedDays = 14;

    // Late, because a half that is only replayed need not hold both states.
    private readonly Lazy<SourceModel> _source;
    private readonly Lazy<WeeklyPattern> _pattern;
    private readonly Lazy<double[]> _milliwattSums;

    /// <param name="light">The harvest in milliwatts, or null if it is steady.</param>
    /// <param name="states">The source's recording, or null if the scenario gives it as numbers.</param>
    public Deployment(PhysicalScenario scenario, ValueSeries? light = null, StateSeries? states = null)
        : this(scenario, light, states, pattern: null) { }

    private Deployment(
        PhysicalScenario scenario,
        ValueSeries? light,
        StateSeries? states,
        Lazy<WeeklyPattern>? pattern,
        SourceModel? chain = null
    )
    {
        if (states is null && scenario.Source is null)
        {
            throw new ArgumentException("The scenario has no source.", nameof(scenario));
        }

        Scenario = scenario;
        Light = light;
        States = states;
        Budget = new Budget(scenario);
        _source = new(() => chain ?? (states is null ? scenario.Source! : SourceFit.Of(states).Source));
        _pattern = pattern ?? new(FindPattern);

        double[] milliwatts = light?.Filled()
            ??
            [
                scenario.Harvest.MeanMilliwatts
                    ?? throw new ArgumentException("The harvest has no power.", nameof(scenario)),
            ];
        MeanMilliwatts = milliwatts.Average();
        bool weekdaysMatter = states is null ? !Pattern.IsFlat : states.Start is not null;
        HarvestMilliwatts = light is null ? milliwatts : Loop(milliwatts, LightMinute, weekdaysMatter);
        SourceStates = states is null ? null : Loop(states.Filled(), SourceMinute, weekdaysMatter);
        _milliwattSums = new(() => RunningSums(HarvestMilliwatts));
    }

    public PhysicalScenario Scenario { get; }

    public Budget Budget { get; }

    public ValueSeries? Light { get; }

    public StateSeries? States { get; }

    /// <summary>The scenario's numbers, or the fit to <see cref="States"/>.</summary>
    public SourceModel Source => _source.Value;

    /// <summary>The power in each slot, gaps filled, to be played in a loop. A steady harvest has one value.</summary>
    public double[] HarvestMilliwatts { get; }

    public double MeanMilliwatts { get; }

    /// <summary>The recorded source in each slot, with gaps filled, to be played in a loop.</summary>
    public byte[]? SourceStates { get; }

    /// <summary>The scenario with a recorded source as its fit, and a recorded harvest as its mean.</summary>
    public PhysicalScenario Numbers =>
        Scenario with
        {
            Source = Source,
            SourceTrace = null,
            Harvest = new Harvest
            {
                MeanMilliwatts = MeanMilliwatts,
                PanelSensed = Scenario.Harvest.PanelSensed,
                IsDaylight = Scenario.Harvest.IsDaylight,
            },
        };

    /// <summary>The length of the longer recording; 0 if there is none.</summary>
    public int RecordedSlots => Math.Max(Light?.Values.Length ?? 0, States?.States.Length ?? 0);

    /// <summary>What the reading of the recordings assumed, and reasons to doubt them.</summary>
    public Remarks Remarks =>
        new(
            [.. States?.Remarks.Assumptions ?? [], .. Light?.Remarks.Assumptions ?? [], .. ClockNotes()],
            [
                .. States?.Remarks.Warnings ?? [],
                .. States is null ? [] : SourceFit.Of(States).WarningsBesideDwell,
                .. Light?.Remarks.Warnings ?? [],
                .. ShortLightWarning(),
            ]
        );

    /// <summary>How the source departs from <see cref="Source"/>: fitted to its recording, or stated by hand.</summary>
    internal WeeklyPattern Pattern => _pattern.Value;

    /// <summary>For each slot of <see cref="HarvestMilliwatts"/> and for its end, the sum of all before it.</summary>
    internal double[] MilliwattSums => _milliwattSums.Value;

    /// <summary>False for a steady harvest and for generated daylight.</summary>
    internal bool HarvestIsRecorded => Light is not null && !Scenario.Harvest.IsDaylight;

    /// <summary>Whether source and light cover the very same days, and so must be replayed side by side.</summary>
    internal bool RecordedTogether =>
        Light?.Start is not null && Light.Start == States?.Start && Light.Values.Length == States.States.Length;

    /// <summary>
    /// The time of week of the light's first slot. Without dates it begins with the source, or a week.
    /// </summary>
    internal double LightMinute => (Light?.Start ?? States?.Start) is DateTime start ? WeekTime.MinuteOf(start) : 0;

    /// <summary>The time of week of the source's first slot.</summary>
    internal double SourceMinute => States?.Start is DateTime start ? WeekTime.MinuteOf(start) : LightMinute;

    /// <summary>Reads the scenario's recordings. A source that is given as numbers wins over a recorded one.</summary>
    public static Deployment Load(PhysicalScenario scenario, ReadWatch? watch = null)
    {
        ValueSeries? light = LightOf(scenario, watch);
        StateSeries? states = scenario is { Source: null, SourceTrace: TraceFile trace }
            ? Recording.ReadStates(trace, scenario.SlotSeconds, watch)
            : null;

        TimeZoneInfo? zone = scenario.TimeZone is string name ? TimeZones.Find(name) : null;
        if (states is not null)
        {
            zone ??= RecordingClock.ZoneOf(states);
            states = RecordingClock.InZone(states, zone);
        }

        if (light is not null && (states is not null || scenario.ActiveHours is not null))
        {
            light = RecordingClock.InZone(light, zone ?? RecordingClock.ZoneOf(light));
        }

        if (light is not null && states is not null)
        {
            (light, states) = RecordingClock.Aligned(light, states);
        }

        return new Deployment(scenario with { TimeZone = scenario.TimeZone ?? zone?.Id }, light, states);
    }

    /// <summary>
    /// Each recording cut in the middle. Gaps are filled and the source is fitted within each half alone.
    /// </summary>
    public (Deployment First, Deployment Second) Halves()
    {
        if (Light?.Values.Length < 2 || States?.States.Length < 2)
        {
            throw new BadInputException(
                "A recording of one slot cannot be cut in halves. Record for longer, or lower slot_s."
            );
        }

        return (Part(length => 0..(length / 2)), Part(length => (length / 2)..length));
    }

    /// <summary>The same recordings with another store, link, source or costs.</summary>
    public Deployment With(PhysicalScenario scenario)
    {
        StateSeries? states = scenario.Source is null ? States : null;
        bool keepsPattern =
            states == States
            && scenario.ActiveHours == Scenario.ActiveHours
            && scenario.HeartbeatSeconds == Scenario.HeartbeatSeconds;
        return new Deployment(scenario, Light, states, keepsPattern ? _pattern : null);
    }

    /// <summary>The same with a panel that gives this many times the power.</summary>
    public Deployment WithHarvestTimes(double factor)
    {
        Harvest harvest = Scenario.Harvest with { MeanMilliwatts = MeanMilliwatts * factor };
        ValueSeries? light = Light is null
            ? null
            : Light with
            {
                Values = Array.ConvertAll(Light.Values, value => value * factor),
            };
        return new Deployment(Scenario with { Harvest = harvest }, light, States, _pattern);
    }

    /// <summary>The same light with a source that is drawn from a model.</summary>
    internal Deployment WithSource(SourceModel chain, WeeklyPattern pattern) =>
        new(Scenario with { Source = chain }, Light, states: null, new(pattern));

    /// <summary>
    /// The same recordings and pattern, with a chain that is known better than the recording shows it.
    /// </summary>
    internal Deployment WithChain(SourceModel chain) => new(Scenario, Light, States, _pattern, chain);

    private static ValueSeries? LightOf(PhysicalScenario scenario, ReadWatch? watch) =>
        scenario.Harvest switch
        {
            { Trace: not null } => HarvestPower.Read(scenario.Harvest, scenario.SlotSeconds, watch),
            { IsDaylight: true, MeanMilliwatts: double mean } => Daylight.Generate(mean, scenario.SlotSeconds),
            _ => null,
        };

    private static double[] RunningSums(double[] values)
    {
        double[] sums = new double[values.Length + 1];
        for (int i = 0; i < values.Length; i++)
        {
            sums[i + 1] = sums[i] + values[i];
        }

        return sums;
    }

    private WeeklyPattern FindPattern()
    {
        if (States is null)
        {
            return Scenario.ActiveHours?.ToPattern() ?? WeeklyPattern.Flat;
        }

        bool countsDwell = Budget.HeartbeatSlots <= UrgencyFormat.MaxAgeWithDwell;
        return new PatternFit(States, countsDwell).Pattern(Source);
    }

    private T[] Loop<T>(T[] slots, double firstMinute, bool weekdaysMatter) =>
        weekdaysMatter
            ? RecordingClock.WholeWeeks(slots, Budget.DaySlots, firstMinute)
            : RecordingClock.WholeDays(slots, Budget.DaySlots);

    private IEnumerable<string> ClockNotes()
    {
        if (RecordedTogether)
        {
            yield return "Source and light were recorded over the same days, so they are replayed side by side.";
        }

        if (States is not null && Scenario.TimeZone?.StartsWith("UTC", StringComparison.Ordinal) == true)
        {
            yield return $"The source's hours are taken in {Scenario.TimeZone}. If it keeps summer time, "
                + "add a line such as time_zone = \"Europe/Berlin\" at the top of the scenario.";
        }
    }

    private IEnumerable<string> ShortLightWarning()
    {
        if (Light?.Values.Length / Budget.DaySlots is double days and < TrustedDays)
        {
            yield return $"The harvest recording covers only {days:0.##} days, too few "
                + "to show what its weather is like. "
                + $"Record for {TrustedDays} days or more.";
        }
    }

    private Deployment Part(Func<int, Range> rangeOf)
    {
        (int Start, int Length) PartOf(int length) => rangeOf(length).GetOffsetAndLength(length);
        (int lightStart, int lightLength) = PartOf(Light?.Values.Length ?? 0);
        (int statesStart, int statesLength) = PartOf(States?.States.Length ?? 0);
        ValueSeries? light = Light is null ? null : RecordingClock.Slice(Light, lightStart, lightLength);
        return new Deployment(Scenario, light, States?.Slice(statesStart, statesLength));
    }
}
