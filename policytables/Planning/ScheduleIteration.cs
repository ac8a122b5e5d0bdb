using System.Numerics.Tensors;
using AoiiNode.PolicyTables.Solving;

namespace AoiiNode.PolicyTables.Planning;

/// <summary>One round of policy iteration.</summary>
/// <param name="Stride">How far along the frontier a cell may move.</param>
/// <param name="RunsOneIn">The round takes one in this many runs of the weather, and the next round others.</param>
internal readonly record struct Round(int Stride, int RunsOneIn);

/// <summary>
/// Policy iteration over the cells of a table: each moves to the schedule that does best over all the times that it is
/// visited.
/// </summary>
internal static class ScheduleIteration
{
    /// <summary>Long moves on part of the weather, to get near; then short ones on all of it, to settle.</summary>
    public static readonly Round[] Thorough =
    [
        .. Repeat(4, stride: 4, oneIn: 4),
        .. Repeat(4, stride: 2, oneIn: 2),
        .. Repeat(6, stride: 1, oneIn: 1),
    ];

    /// <summary>A third of the work, for where several tables are planned to answer one question.</summary>
    public static readonly Round[] Rough =
    [
        .. Repeat(4, stride: 4, oneIn: 5),
        .. Repeat(4, stride: 2, oneIn: 5),
        .. Repeat(4, stride: 1, oneIn: 3),
    ];

    // A fixed number, summed in order, so that the table is the same on any number of cores.
    private const int Groups = 4;

    /// <param name="policy">The schedule of each cell, by regime, level and sample. It is improved in place.</param>
    public static void Improve(int[] policy, Weather weather, StepModel model, Round[] rounds, SolveOptions options)
    {
        WeatherSweep[] sweeps = [.. weather.Runs.Select(run => new WeatherSweep(weather, run, model))];
        int visitCount = weather.Runs[0].Harvest.Length * 2 * model.Grid.Levels;
        float[][] visits = [.. Enumerable.Range(0, Groups).Select(_ => new float[visitCount])];
        foreach ((int index, Round round) in rounds.Index())
        {
            options.Report($"Planning: round {index + 1} of {rounds.Length}", WorkOf(rounds[..index]) / WorkOf(rounds));
            int oneIn = Math.Min(round.RunsOneIn, sweeps.Length);
            WeatherSweep[] taken = [.. sweeps.Where((_, run) => run % oneIn == index % oneIn)];
            double[][] gains = [.. Enumerable.Range(0, Groups).Select(_ => new double[2 * policy.Length])];
            void SweepGroup(int group)
            {
                for (int run = group; run < taken.Length; run += Groups)
                {
                    options.Cancellation.ThrowIfCancellationRequested();
                    taken[run].Run(policy, round.Stride, gains[group], visits[group]);
                }
            }

            Parallel.For(0, Groups, options.Parallelism, SweepGroup);
            Array.ForEach(gains[1..], part => TensorPrimitives.Add(gains[0], part, gains[0]));
            Move(policy, gains[0], round.Stride, model.ScheduleCount);
        }

        options.Report("Planning", 1);
    }

    private static double WorkOf(Round[] rounds) => rounds.Sum(round => 1.0 / round.RunsOneIn);

    private static IEnumerable<Round> Repeat(int count, int stride, int oneIn) =>
        Enumerable.Repeat(new Round(stride, oneIn), count);

    private static void Move(int[] policy, double[] gains, int stride, int scheduleCount)
    {
        for (int cell = 0; cell < policy.Length; cell++)
        {
            double ifFaster = gains[2 * cell];
            double ifSlower = gains[(2 * cell) + 1];
            if (Math.Max(ifFaster, ifSlower) > 0)
            {
                int move = ifSlower > ifFaster ? stride : -stride;
                policy[cell] = Math.Clamp(policy[cell] + move, 0, scheduleCount - 1);
            }
        }
    }
}
