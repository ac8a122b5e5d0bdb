using AoiiNode.Core;
using AoiiNode.HostSim.Emulation;
using AoiiNode.HostSim.Physical;
using AoiiNode.HostSim.Retuning;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Scenarios;
using AoiiNode.PolicyTables.Solving;
using BenchmarkDotNet.Attributes;

namespace AoiiNode.Benchmarks;

/// <summary>
/// One retune after an emulated year on a fixed period. It finds a better table, so it makes all plans.
/// </summary>
[MemoryDiagnoser]
public class RetuneBenchmarks
{
    private const int YearSlots = 365 * 1440;

    private readonly PolicyTable _running;
    private readonly NodeLog _log;

    public RetuneBenchmarks()
    {
        Deployment room = Deployment.Load(
            new PhysicalScenario
            {
                SlotSeconds = 60,
                Source = new SourceModel(0.9969, 0.9884),
                Store = new Store(10, 3.4, 5),
                Costs = new Costs(150, 200, 5, 0.1),
                Harvest = new Harvest { MeanMilliwatts = 0.8, IsDaylight = true },
            }
        );
        _running = PhysicalSolver.Solve(room, PolicyKind.Periodic).Table;
        var emulator = new Emulator(new EmulationPlan(Site.Of(room, _running), YearSlots));
        _log = EmulatedLog.Of(emulator);
        emulator.Run();
    }

    [Benchmark]
    public string Retune() => Retuner.Run(_log, _running, TimeZoneInfo.Utc, new SolveOptions()).Word;
}
