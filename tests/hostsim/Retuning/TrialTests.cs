using AoiiNode.Core;
using AoiiNode.HostSim.Retuning;
using AoiiNode.HostSim.Tests.Physical;
using AoiiNode.PolicyTables.Solving;

namespace AoiiNode.HostSim.Tests.Retuning;

public class TrialTests
{
    [Theory]
    [InlineData(true, new[] { 0.8, 0.8, 0.8, 0.8 }, 20, 0)]
    [InlineData(false, new[] { 0.97, 0.97, 0.97, 0.97 }, 20, 0)]
    [InlineData(false, new[] { 0.8, 0.8, 0.8, 0.8 }, 2, 0)]
    [InlineData(false, new[] { 0.1, 1.05, 1.05, 1.05 }, 20, 0)]
    [InlineData(true, new[] { 0.1, 1.05, 1.05, 1.05 }, 20, 0.05)]
    [InlineData(false, new[] { 1.2, 1.2, 1.2, 1.2 }, 20, 0.05)]
    public void AGainMustBeLargeAndEitherSteadyOrTheEndOfOutages(
        bool isClear,
        double[] planned,
        int changes,
        double runningEmptyShare
    )
    {
        var trial = new Trial(new TrialScore([1, 1, 1, 1], runningEmptyShare), new TrialScore(planned, 0), changes);
        Assert.Equal(isClear, trial.IsClearlyBetter);
    }

    [Fact]
    public void EachDayIsScoredByAPlanThatHasNotSeenIt()
    {
        const int Days = 7;
        static TrialScore OneOnUnseenDays(int[] daysAgo) =>
            new([.. Enumerable.Range(0, Days).Select(day => daysAgo.Contains(Days - 1 - day) ? 1.0 : 0)], 0);

        Assert.Equal(Enumerable.Repeat(1.0, Days), TrialScore.CrossValidated(Days, OneOnUnseenDays).DailyAoii);
    }

    [Fact]
    public void HoursThatOnlyTheLastWeekShowsAreUsedAtOnce()
    {
        Func<int, int, double> working = Office.WorkingHours(_ => 9);
        var office = new Office
        {
            Days = 21,
            ChangeChance = (slot, state) => slot < 14 * Rooms.DaySlots ? 0 : working(slot, state),
        };
        var log = new NodeLog();
        Array.ForEach(office.History().Entries, log.Add);
        PolicyTable lastWeeksPlan = Retuner.Plan((office with { Days = 14 }).Findings(), new SolveOptions());

        Retune retune = Retuner.Run(log, lastWeeksPlan, TimeZoneInfo.Utc, new SolveOptions());

        Assert.Equal(Decision.Replace, retune.Decision);
        Assert.True(retune.Table.HasUrgency);
    }
}
