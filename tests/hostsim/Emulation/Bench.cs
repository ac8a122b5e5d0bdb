using AoiiNode.Core;
using AoiiNode.HostSim.Board;
using AoiiNode.HostSim.Emulation;
using AoiiNode.HostSim.Physical;
using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Boards;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Scenarios;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.HostSim.Tests.Emulation;

/// <summary>One emulation, with everything that happened in it kept for a test to look at.</summary>
internal sealed class Bench
{
    public const int HeartbeatSlots = 30;
    public const string JournalPath = @"I:\journal.bin";

    /// <summary>A radar node on light that is ample for a sample in every slot.</summary>
    public static readonly PhysicalScenario Scenario = new()
    {
        SlotSeconds = 60,
        HeartbeatSeconds = 60 * HeartbeatSlots,
        Source = new SourceModel(0.9, 0.9),
        Store = new Store(10, 3.4, 5),
        Costs = new Costs(WakeMillijoules: 150, SampleMillijoules: 200, TransmitMillijoules: 5, SleepMilliwatts: 0.1),
        Harvest = new Harvest { MeanMilliwatts = 10 },
    };

    public static readonly Site EverySlot = SiteOf(Scenario, period: 1);

    public Bench(Site site, long slots, params string[] faults)
    {
        Emulator = new Emulator(new EmulationPlan(site, slots) { Faults = [.. faults.Select(Fault.Parse)] });
        Emulator.SlotEnded += Slots.Add;
        Board.Writing = path => EpochWrites += path.Contains("epoch", StringComparison.Ordinal) ? 1 : 0;
        Emulator.Arrived += packet => Frames.Add(Frame.Decode(packet));
    }

    public Emulator Emulator { get; }

    public VirtualBoard Board => Emulator.Board;

    public BoardCounts Counts => Board.Counts;

    public List<EmulatedSlot> Slots { get; } = [];

    public List<Frame> Frames { get; } = [];

    /// <summary>Three for each cold start that lives through its first frame.</summary>
    public int EpochWrites { get; private set; }

    public EmulationResult Result { get; private set; }

    public long[] WakeSlots => [.. Slots.Where(slot => slot.Woke).Select(slot => slot.Slot)];

    /// <summary>A site whose table samples at a fixed period.</summary>
    public static Site SiteOf(PhysicalScenario scenario, int period, Func<BoardSetup, BoardSetup> change = null)
    {
        var deployment = new Deployment(scenario);
        return Site.Of(
            deployment,
            TableWriter.Write(new Rule(period, Exponent: 0, Resends: 0).Draft(deployment)),
            change
        );
    }

    /// <summary>The same with the board switched to Wi-Fi, and so to light sleep.</summary>
    public static Site OnWifi(PhysicalScenario scenario, int period)
    {
        var wifi = new WifiSetup { Ssid = "home", MonitorHost = "192.0.2.1" };
        return SiteOf(scenario, period, setup => BoardFile.OnWifi(setup) with { Wifi = wifi });
    }

    public static Site Sleeping(SleepMode mode) => EverySlot.With(setup => setup with { Sleep = mode });

    /// <summary>Does something to the board just before a slot begins.</summary>
    public Bench Before(long slot, Action<VirtualBoard> act)
    {
        Emulator.SlotEnded += ended =>
        {
            if (ended.Slot + 1 == slot)
            {
                act(Board);
            }
        };
        return this;
    }

    /// <summary>Runs, and checks what must hold whatever goes wrong.</summary>
    public Bench Run()
    {
        Result = Emulator.Run();
        Assert.Equal(0, Counts.Hangs);
        Assert.Equal(0, Result.ReusedCounters);
        return this;
    }

    /// <summary>
    /// The node's time of week at the wake that last wrote its journal, read as firmware/Node/Journal.cs lays that
    /// out.
    /// </summary>
    public int JournalMinute()
    {
        byte[] journal = Board.Files[JournalPath];
        var clock = new WeekClock((int)(1000 * Board.Wiring.SlotSeconds));
        clock.Restore(journal, journal.Length - 4 - WeekClock.StateBytes);
        return clock.MinuteAt(Bytes.Read32(journal, 1));
    }

    public void AssertEndsRight() => Assert.Equal(Slots[^1].Source, Emulator.Heard?.Frame.Sample);
}

internal static class Sites
{
    public static Site With(this Site site, Func<BoardSetup, BoardSetup> change) =>
        site with
        {
            Setup = change(site.Setup),
        };

    /// <summary>The source is 0, and changes at each of the given slots.</summary>
    public static Site ChangingAt(this Site site, params int[] slots)
    {
        byte[] states = new byte[20_000];
        for (int i = 0; i < slots.Length; i++)
        {
            states.AsSpan(slots[i]).Fill((byte)(1 - (i % 2)));
        }

        return site with
        {
            SignalOf = _ => new Signal(states),
        };
    }
}
