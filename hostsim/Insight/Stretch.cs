using AoiiNode.Core;
using AoiiNode.HostSim.Physical;
using AoiiNode.HostSim.Simulation;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Planning;

namespace AoiiNode.HostSim.Insight;

/// <summary>One slot of a timeline.</summary>
/// <param name="Energy">In the scenario's unit.</param>
public readonly record struct Moment(int Source, int Estimate, double Energy, bool Sampled, bool Sent, bool Delivered);

/// <summary>
/// Picks a timeline: an excerpt of a run that is short enough to draw and in which something happens.
/// </summary>
public static class Stretch
{
    private const int MinSlots = 80;
    private const int MaxSlots = 20_000;
    private const int Episodes = 10;
    private const int Days = 2;

    // How many lengths of the stretch to wait for the source to change.
    private const int Patience = 20;

    // The first charge counts as spent once the harvest has filled the battery this often.
    private const int WarmUpFills = 4;
    private const int MostWarmUpSlots = 1_000_000;

    /// <summary>About ten of the source's episodes, once the charge that a run starts with is spent.</summary>
    public static IReadOnlyList<Moment> Of(PolicyTable table, PaperWorld world, long seed)
    {
        SourceModel source = world.Model.Source;
        double meanEpisodeSlots = (source.MeanStaySlots(0) + source.MeanStaySlots(1)) / 2;
        int slots = (int)Math.Clamp(Episodes * meanEpisodeSlots, MinSlots, MaxSlots);
        double slotsToFill = (world.Model.Battery + 1) / world.Model.HarvestProbability;
        int warmUp = (int)Math.Min(WarmUpFills * slotsToFill, MostWarmUpSlots);
        List<Moment> moments = [];
        void Keep(SlotRecord slot)
        {
            if (slot.Slot >= warmUp)
            {
                moments.Add(
                    new Moment(slot.Source, slot.Estimate, slot.Battery, slot.Sampled, slot.Transmitted, slot.Delivered)
                );
            }
        }

        Simulator.Run(table, world, warmUp + (Patience * slots), seed, Keep);

        // The timeline begins about one episode before the first change.
        int firstChange = moments.FindIndex(moment => moment.Source != moments[0].Source);
        return moments.GetRange(Math.Clamp(firstChange - (slots / Episodes), 0, moments.Count - slots), slots);
    }

    /// <summary>
    /// Two days of a replay with a middling harvest, and not the first two, which begin with a full store.
    /// </summary>
    public static IReadOnlyList<Moment> Of(
        PolicyTable table,
        Deployment deployment,
        long seed,
        CancellationToken cancellation
    )
    {
        int slots = (int)Math.Clamp(Days * deployment.Budget.DaySlots, MinSlots, MaxSlots);
        int[] byHarvest =
        [
            .. deployment
                .HarvestMilliwatts.Chunk(slots)
                .Index()
                .Skip(1)
                .OrderBy(days => days.Item.Average())
                .Select(days => days.Index),
        ];
        long start =
            byHarvest.Length > 0 ? (long)byHarvest[byHarvest.Length / 2] * slots : Replay.SlotsOf(deployment) / 2;
        List<Moment> moments = [];
        void Keep(PhysicalSlot slot)
        {
            if (slot.Slot >= start)
            {
                moments.Add(
                    new Moment(slot.Source, slot.Estimate, slot.StoredJoules, slot.Sampled, slot.Sent, slot.Delivered)
                );
            }
        }

        PhysicalSimulator.Run(table, deployment, start + slots, seed, Keep, cancellation);
        return moments;
    }
}
