using AoiiNode.HostSim.Retuning;
using AoiiNode.HostSim.Tests.Physical;
using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Recordings;
using AoiiNode.PolicyTables.Scenarios;

namespace AoiiNode.HostSim.Tests.Retuning;

public class FindingsTests
{
    private static readonly Office ShortVisits = new()
    {
        SleepSlots = 12,
        ChangeChance = (_, state) => state == 0 ? 1 / 100.0 : 1 / 15.0,
    };

    private static readonly Office HalfAnHourADay = new()
    {
        ChangeChance = (slot, _) => slot % Rooms.DaySlots is 700 or 730 ? 1 : 0,
    };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ADearerBoardAndItsSiteAreFoundThroughTheNoisyAdc(bool hasPanel)
    {
        var office = new Office
        {
            Costs = new Costs(300, 200, 5, 0.25),
            HasPanel = hasPanel,
            Delivery = 0.8,
        };
        Findings findings = office.Findings();
        AssertFinds(0.25, findings.Costs.SleepMilliwatts, within: 0.25);
        AssertFinds(500, findings.Costs.WakeMillijoules, within: 0.15);
        AssertFinds(office.Light.Mean(), findings.Harvest.MeanMilliwatts, within: 0.1);
        AssertFinds(0.8, findings.Delivery, within: 0.1);
        Assert.Equal(hasPanel, findings.Scenario.Harvest.PanelSensed);
        Assert.Null(findings.Shift);

        double[] light = findings.Harvest.Light.Filled();
        double MeanAt(int hour) => light.Where((_, slot) => slot / 60 % 24 == hour).Average();
        Assert.InRange(MeanAt(1) / MeanAt(12), 0, 0.02);
    }

    [Fact]
    public void OnlyAPanelSignalSeesThroughAFullStore()
    {
        var office = new Office { SleepSlots = 20 };
        HarvestFit sensed = office.Findings().Harvest;
        AssertFinds(office.Light.Mean(), sensed.MeanMilliwatts, within: 0.1);
        Assert.Equal(0, sensed.HiddenShare);

        Findings blind = (office with { HasPanel = false }).Findings();
        Interval[] intervals = [.. blind.History.Intervals()];
        double takenIn = intervals.Sum(each => each.IncomeJoules(office.Costs)) / intervals.Sum(each => each.Seconds);
        Assert.InRange(blind.Harvest.HiddenShare, 0.2, 0.8);
        Assert.InRange(blind.Harvest.MeanMilliwatts.Mean, 1.15 * 1000 * takenIn, 1.1 * office.Light.Mean());
    }

    [Fact]
    public void EpisodesBetweenTwoSamplesAreCounted()
    {
        SampledSource source = ShortVisits.Findings().Source;
        int changes = ChangeSlots(ShortVisits.States()).Count();
        Assert.InRange(source.SeenChanges, 0.4 * changes, 0.75 * changes);
        Assert.InRange(ChangeSlots(source.Draw(seed: 1).States).Count(), 0.8 * changes, 1.2 * changes);
        AssertFinds(15 * 60, source.StaySeconds[1], within: 0.25);
    }

    [Fact]
    public void HoursThatMoveAreFoundAndTheOlderDaysMovedToMatch()
    {
        var office = new Office { Days = 24, ChangeChance = Office.WorkingHours(day => day < 14 ? 9 : 15) };
        Findings findings = office.Findings();
        Assert.InRange((findings.Shift.At - findings.History.Start).TotalDays, 13, 15);
        Assert.InRange(findings.Shift.LaterHours.Value, 5, 7);

        StateSeries drawn = findings.Source.Draw(seed: 1);
        int[] hours = [.. ChangeSlots(drawn.States).Select(slot => drawn.Start.Value.AddMinutes(slot).Hour)];
        Assert.InRange(drawn.States.Length, 23 * Rooms.DaySlots, 24 * Rooms.DaySlots);
        Assert.InRange(hours.Count(hour => hour is >= 9 and < 14), 0, 0.05 * hours.Length);
    }

    [Fact]
    public void AHolidayIsNoShift()
    {
        Func<int, int, double> working = Office.WorkingHours(_ => 9);
        var office = new Office
        {
            Days = 24,
            ChangeChance = (slot, state) => state == 0 && slot > 14 * Rooms.DaySlots ? 0 : working(slot, state),
        };
        Assert.Null(office.Findings().Shift);
    }

    [Fact]
    public void AStoppedMonitorIsAGapAndNoBadLink()
    {
        History whole = new Office().History();
        bool IsHeard(LogEntry entry) => (entry.HeardAt - whole.Start).TotalDays is < 8 or > 12;
        var findings = new Findings(new History([.. whole.Entries.Where(IsHeard)], whole.Assumed, whole.Zone), null);
        int middle = 10 * Rooms.DaySlots;
        Assert.Equal(1, findings.Delivery.Mean);
        Assert.InRange(findings.History.KnownDays, 16, 17);
        Assert.Equal(StateSeries.Gap, findings.Source.Draw(seed: 1).States[middle]);
        Assert.NotEmpty(
            ChangeSlots(findings.Source.Draw(seed: 1, fillsSilences: true).States[(middle - 1440)..(middle + 1440)])
        );
    }

    [Fact]
    public void AnOutageIsDarknessAndSpoilsNoEstimate()
    {
        Findings findings = new Office
        {
            Costs = new Costs(150, 200, 5, 0.25),
            Faults = ["dark@10000-19000"],
        }.Findings();
        Assert.Contains(findings.History.Intervals(), interval => interval.HasRestart);
        Assert.InRange(findings.Harvest.Light.Filled()[12_000..18_000].Average(), 0, 0.35);
        AssertFinds(0.25, findings.Costs.SleepMilliwatts, within: 0.25);
        AssertFinds(350, findings.Costs.WakeMillijoules, within: 0.15);
    }

    [Fact]
    public void ASourceThatNeverChangesStaysAsAssumed()
    {
        Findings findings = new Office { Days = 5, ChangeChance = (_, _) => 0 }.Findings();
        Assert.Equal(Rooms.Steady.Source, findings.Site().Source);
        Assert.True(double.IsNaN(findings.Source.StaySeconds[0].Mean));
    }

    [Fact]
    public void ThreeEpisodesAreNotPlannedFrom()
    {
        Findings findings = (HalfAnHourADay with { Days = 3 }).Findings();
        Assert.Equal(6, findings.Source.SeenChanges);
        Assert.Equal(Rooms.Steady.Source, findings.SiteToPlanFor().Source);
    }

    [Fact]
    public void APlanLeansOnTheAssumedStaysUntilManyEpisodesAreSeen()
    {
        static double PlannedStay(int days) =>
            1 / (1 - (HalfAnHourADay with { Days = days }).Findings().SiteToPlanFor().Source.P1);

        // The assumed stay is 86 slots.
        Assert.InRange(PlannedStay(days: 5), 36, 55);
        Assert.InRange(PlannedStay(days: 30), 22, 35);
    }

    [Fact]
    public void MissedEpisodesCountInAPlansStaysButNotInItsPattern()
    {
        Findings findings = ShortVisits.Findings();
        Deployment site = findings.SiteToPlanFor();
        Assert.Equal(findings.Source.SeenChanges, ChangeSlots(site.States.States).Count());
        Assert.InRange(1 / (1 - site.Source.P1), 0.75 * 15, 1.25 * 15);
    }

    [Fact]
    public void NothingOfADayThatIsLeftOutReachesAPlan()
    {
        History whole = new Office { Days = 9 }.History();
        bool IsOnThatDay(LogEntry entry) => (whole.End - entry.HeardAt).TotalDays is > 2 and < 3;
        LogEntry Altered(LogEntry entry) => IsOnThatDay(entry) ? entry with { State = 1, Volts = 3.5 } : entry;
        var altered = new History([.. whole.Entries.Select(Altered)], whole.Assumed, whole.Zone);
        static Deployment SiteOf(History history) => new Findings(history, shift: null).SiteToPlanFor();

        (Deployment first, Deployment second) = (SiteOf(whole.Without([2])), SiteOf(altered.Without([2])));

        Assert.Equal(first.States.States, second.States.States);
        Assert.Equal(first.Light.Values, second.Light.Values);
        Assert.Equal(first.Numbers, second.Numbers);
        Assert.NotEqual(SiteOf(whole).Numbers, SiteOf(altered).Numbers);
    }

    [Fact]
    public void CountersWrapAndARestartIsNoWrap()
    {
        DateTime start = DateTime.UnixEpoch;
        LogEntry At(int hour, uint epoch, uint count) =>
            new(start.AddHours(hour), start.AddHours(hour), 0, 4.5, new Counters(epoch, count, count, count, count));
        LogEntry[] entries = [At(0, 1, uint.MaxValue - 4), At(1, 1, 5), At(2, 2, 9), At(3, 2, 1)];
        Interval[] intervals = [.. new History(entries, Rooms.Steady, TimeZoneInfo.Utc).Intervals()];
        Assert.Equal((10, 0.01), (intervals[0].Wakes, intervals[0].PanelJoules));
        Assert.Equal([false, true, true], intervals.Select(interval => interval.HasRestart));
    }

    [Fact]
    public void TheLogKeepsTwelveWeeksAndDropsWhatAWrongClockWrote()
    {
        var log = new NodeLog();
        foreach (int day in Enumerable.Range(0, 365).Concat([366, 367, 365]))
        {
            DateTime time = DateTime.UnixEpoch.AddDays(day);
            log.Add(new LogEntry(time, time, 0, 4.5));
            log.Add(time, new Counters(1, 0, 0, 0, null));
        }

        Assert.Equal(Enumerable.Range(283, 83), log.Entries.Select(entry => (entry.HeardAt - DateTime.UnixEpoch).Days));
    }

    private static IEnumerable<int> ChangeSlots(byte[] states) =>
        Enumerable.Range(1, states.Length - 1).Where(slot => states[slot] + states[slot - 1] == 1);

    private static void AssertFinds(double truth, Estimate found, double within)
    {
        Assert.InRange(found.Mean, (1 - within) * truth, (1 + within) * truth);
        Assert.InRange(truth, found.Mean - (1.5 * found.Ci95), found.Mean + (1.5 * found.Ci95));
    }
}
