using AoiiNode.Core;
using AoiiNode.HostSim.Physical;
using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Solving;

namespace AoiiNode.HostSim.Retuning;

/// <summary>How a table did in a replay of some days.</summary>
/// <param name="EmptyShare">The share of the time in which the store could not pay for a report.</param>
internal sealed record TrialScore(double[] DailyAoii, double EmptyShare)
{
    /// <summary>With more, each plan would lose less of the last week, but a retune would take longer.</summary>
    public const int Folds = 3;

    // The first lap only uses up the charge that a replay starts with.
    private const int CountedLaps = 3;

    public double Aoii => DailyAoii.Average();

    /// <param name="worlds">Versions of the same days, each of which is played in a loop.</param>
    public static TrialScore Of(PolicyTable table, Deployment[] worlds, int days, SolveOptions options)
    {
        TrialScore[] runs = Jobs.Run(worlds.Length, options, seed => Run(table, worlds[seed], days, seed, options));
        return new TrialScore(
            [.. Enumerable.Range(0, days).Select(day => runs.Average(run => run.DailyAoii[day]))],
            runs.Average(run => run.EmptyShare)
        );
    }

    /// <summary>Deals the days into folds, and scores each day by the plan that was made without its fold.</summary>
    /// <param name="scoreWithout">Plans without some days, counted back from 0 for the last, and replays all.</param>
    public static TrialScore CrossValidated(int days, Func<int[], TrialScore> scoreWithout)
    {
        int[] DaysAgoOf(int fold) =>
            [.. Enumerable.Range(0, days).Where(day => day % Folds == fold).Select(day => days - 1 - day)];

        TrialScore[] folds = [.. Enumerable.Range(0, Folds).Select(fold => scoreWithout(DaysAgoOf(fold)))];
        return new TrialScore(
            [.. Enumerable.Range(0, days).Select(day => folds[day % Folds].DailyAoii[day])],
            folds.Average(fold => fold.EmptyShare)
        );
    }

    private static TrialScore Run(PolicyTable table, Deployment world, int days, long seed, SolveOptions options)
    {
        var simulator = new PhysicalSimulator(table, world, seed, NodeClock.Right);
        double daySlots = world.Budget.DaySlots;
        double[] daily = new double[days];
        for (long lap = 1; lap <= CountedLaps; lap++)
        {
            long lapStart = lap * world.HarvestMilliwatts.Length;
            simulator.RunUntil(lapStart, null, options.Cancellation);
            for (int day = 0; day < days; day++)
            {
                double before = simulator.AoiiSum;
                simulator.RunUntil(lapStart + (long)((day + 1) * daySlots), null, options.Cancellation);
                daily[day] += (simulator.AoiiSum - before) / daySlots / CountedLaps;
            }
        }

        return new TrialScore(daily, simulator.Result().EmptyShare);
    }
}

/// <summary>A new plan beside the running table, on days that the plan did not see.</summary>
/// <param name="SeenChanges">The changes that the node saw in those days.</param>
internal sealed record Trial(TrialScore Running, TrialScore Planned, int SeenChanges)
{
    // Two episodes. With fewer, a replay meets little but changes that were generated.
    private const int LeastChanges = 4;

    // A smaller gain is not worth a transfer and a controller that starts cold.
    private const double LeastGain = 0.05;

    // About an hour in a week.
    private const double NotableEmptyShare = 0.005;

    public int Days => Running.DailyAoii.Length;

    /// <summary>The share of the running table's AoII that the plan saves; negative if it is worse.</summary>
    public double Gain => Running.Aoii > 0 ? 1 - (Planned.Aoii / Running.Aoii) : 0;

    /// <summary>Whether the running table runs the store empty, and the plan much less.</summary>
    public bool EndsOutages => Running.EmptyShare > NotableEmptyShare && Planned.EmptyShare < Running.EmptyShare / 2;

    public bool IsLargeGain => Gain >= LeastGain;

    /// <summary>Whether the gain comes from real changes, and some of it is left without the best day.</summary>
    public bool IsSteadyGain
    {
        get
        {
            double[] saved = [.. Running.DailyAoii.Zip(Planned.DailyAoii, (running, planned) => running - planned)];
            return SeenChanges >= LeastChanges && saved.Sum() > saved.Max();
        }
    }

    public bool IsClearlyBetter => IsLargeGain && (IsSteadyGain || EndsOutages);
}
