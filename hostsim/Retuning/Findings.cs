using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Recordings;
using AoiiNode.PolicyTables.Scenarios;

namespace AoiiNode.HostSim.Retuning;

/// <summary>All that a node's history tells of its source, its harvest, its link and its board.</summary>
internal sealed class Findings
{
    // Four episodes. Fewer say nothing of the source's hours.
    private const int LeastChanges = 8;

    // A plan leans on the assumed stays as if on so many episodes. A few short ones would otherwise make it sample so
    // fast in state 1 that the first long one drains the store.
    private const double PriorEpisodes = 3;

    /// <param name="shift">How the source came to keep its present hours, if it had others before.</param>
    public Findings(History history, HoursShift? shift)
    {
        History = history;
        Shift = shift;
        Costs = new CostFit(history);
        Harvest = new HarvestFit(history, Costs);
        Source = new SampledSource(history, shift);
        Delivery = DeliveryOf(history);
    }

    public History History { get; }

    public HoursShift? Shift { get; }

    public CostFit Costs { get; }

    public HarvestFit Harvest { get; }

    public SampledSource Source { get; }

    /// <summary>The share of frames that arrive.</summary>
    public Estimate Delivery { get; }

    /// <summary>Whether enough changes were seen to plan for the source as it was found.</summary>
    public bool KnowsSource =>
        Source.SeenChanges >= LeastChanges && Source.StaySeconds.All(stay => double.IsFinite(stay.Mean));

    /// <summary>The assumed scenario with the figures that were found. Recordings are in <see cref="Site"/>.</summary>
    public PhysicalScenario Scenario =>
        History.Assumed with
        {
            Link = History.Assumed.Link with { DeliveryProbability = Delivery.Mean },
            Costs = Costs.Costs,
            Harvest = new Harvest { MeanMilliwatts = Harvest.MeanMilliwatts.Mean, PanelSensed = Costs.HasPanel },
        };

    /// <summary>The site as it was found, with the episodes that the node has probably missed.</summary>
    public Deployment Site() => KnowsSource ? SiteWith(Source.Draw(seed: 0)) : new Deployment(Scenario, Harvest.Light);

    /// <summary>
    /// What to plan for. Missed episodes count in the mean stays, but not in the pattern: they are drawn as if the
    /// source had no memory, and would hide what the node has seen of how soon a change follows another.
    /// </summary>
    public Deployment SiteToPlanFor() =>
        KnowsSource ? SiteWith(Source.DrawSeenChanges()).WithChain(new SourceModel(StayOf(0), StayOf(1))) : Site();

    /// <summary>The last days alone, to be replayed. Each seed fills the time between the samples anew.</summary>
    public Deployment LastDays(int days, long seed)
    {
        StateSeries states = Source.Draw(seed, fillsSilences: true);
        ValueSeries light = Harvest.Light;
        int slots = Math.Min(History.SlotAt(days * History.DaySeconds), states.States.Length);
        states = states.Slice(states.States.Length - slots, slots);
        light = RecordingClock.Slice(light, light.Values.Length - slots, slots) with { Start = states.Start };
        return new Deployment(Scenario with { Source = null }, light, states);
    }

    private Deployment SiteWith(StateSeries states) => new(Scenario with { Source = null }, Harvest.Light, states);

    /// <summary>The chance that a state lasts another slot.</summary>
    private double StayOf(int state)
    {
        double foundSlots = Source.StaySeconds[state].Mean / History.SlotSeconds;
        double assumedSlots = Math.Min(History.Slots, History.Assumed.Source!.MeanStaySlots(state));
        double seenEpisodes = Source.SeenChanges / 2.0;
        double assumedWeight = PriorEpisodes / (PriorEpisodes + seenEpisodes);

        // A geometric mean, so that a guess which is far too long is outweighed as soon as one that is too short.
        double slots = foundSlots * Math.Pow(assumedSlots / foundSlots, assumedWeight);
        return 1 - (1 / slots);
    }

    private static Estimate DeliveryOf(History history)
    {
        Interval[] heard = [.. history.Intervals().Where(interval => !interval.HasSilence)];
        double sends = heard.Sum(interval => interval.Sends);
        if (sends == 0)
        {
            return new Estimate(history.Assumed.Link.DeliveryProbability, double.NaN);
        }

        // Agresti and Coull's interval, which is not empty when every frame has arrived.
        double frames = Math.Min(sends, heard.Sum(interval => interval.Frames));
        double centre = (frames + 2) / (sends + 4);
        return new Estimate(frames / sends, Estimate.DeviationsOf95 * Math.Sqrt(centre * (1 - centre) / (sends + 4)));
    }
}
