using System.Text.Json.Nodes;
using AoiiNode.Cli.Studies.Paper;
using AoiiNode.Cli.Support;
using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.HostSim.Emulation;
using AoiiNode.HostSim.Physical;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Boards;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Recordings;
using AoiiNode.PolicyTables.Scenarios;
using AoiiNode.PolicyTables.Solving;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.Cli.Studies.Physical;

/// <summary>A scenario in seconds, joules and watts, where tables are planned and then measured by replay.</summary>
internal sealed class PhysicalStudy(PhysicalScenario scenario, StudyOpener opener) : IStudy
{
    public Scenario Scenario => scenario;

    /// <summary>The scenario with its recordings, which are read when they are first needed.</summary>
    private Deployment Deployment => field ??= Load();

    /// <summary>The scenario that a table was made for.</summary>
    /// <param name="tablePath">
    /// The table's file, to go on from there to its recordings; null to do without them.
    /// </param>
    public static PhysicalStudy Of(PolicyTable table, string? tablePath, StudyOpener opener)
    {
        PhysicalPlan plan = PhysicalBlock.Read(table);
        if (tablePath is null || !(plan.HarvestIsRecorded || plan.SourceIsRecorded))
        {
            return new PhysicalStudy(plan.Scenario, opener);
        }

        const string Hint = "Name the scenario with --scenario FILE.";
        string path = TableProvenance.ScenarioPathOf(plan, tablePath);
        if (!File.Exists(path))
        {
            throw new BadInputException(
                "The table was made from recordings, which it does not hold, "
                    + $"and their scenario '{path}' is not there. {Hint}"
            );
        }

        opener.Report(new Remarks([$"The recordings are those that '{path}' names."], []));
        PhysicalScenario? scenario = opener.FromFile(path).Scenario.LendRecordingsTo(plan);
        return scenario is null
            ? throw new BadInputException(
                $"'{path}' no longer names the recordings that the table was made from. {Hint}"
            )
            : new PhysicalStudy(scenario, opener);
    }

    public IStudy With(ModelFlags flags)
    {
        if (flags.FirstInPaperUnits is string flag)
        {
            throw new BadInputException(
                $"{flag} is in the paper's units, but this scenario is in physical ones. "
                    + "Change the scenario file instead."
            );
        }

        LinkModel link = scenario.Link with
        {
            DeliveryProbability = flags.Q ?? scenario.Link.DeliveryProbability,
            AckLoss = flags.AckLoss ?? scenario.Link.AckLoss,
            HasNack = scenario.Link.HasNack && !flags.NoNack,
        };
        PhysicalScenario changed = flags.GivesSource ? WithSourceOf(flags) : scenario;
        return Changed(changed with { Link = link.Checked() });
    }

    public IStudy WithRecordedSource(TraceFile trace, double? slotSeconds) =>
        slotSeconds is null || slotSeconds == scenario.SlotSeconds
            ? Changed(scenario with { Source = null, SourceTrace = trace })
            : throw new BadInputException(
                $"--slot-s differs from the scenario's slot of {scenario.SlotSeconds} s. Leave it out."
            );

    public SolvedTable Solve(PolicyKind policy, SolveMethod method)
    {
        if (method == SolveMethod.Rvi)
        {
            throw new BadInputException(
                "--method rvi is for the paper's units, but this scenario is in physical ones. Leave it out."
            );
        }

        return PhysicalResults.Of(PhysicalSolver.Solve(Deployment, policy, opener.Solving), Deployment);
    }

    public Measurement Simulate(PolicyTable table, SimulationRequest request) =>
        PhysicalResults.Of(Run(table, request), Deployment);

    public Comparison Compare(long? slots, long seed, DqnRequest? dqn)
    {
        if (dqn is not null)
        {
            throw new BadInputException(DqnOptions.NeedsPaperUnits);
        }

        var comparison = PhysicalComparison.Of(Deployment, seed, slots, upgrades: true, opener.Solving);
        return PhysicalResults.Of(comparison, Deployment, () => PhysicalFigures.Of(comparison, seed, opener.Solving));
    }

    public TableDescription Describe(PolicyTable table)
    {
        PhysicalPlan plan = PhysicalBlock.Read(table);
        var details = new Details
        {
            Json = new JsonObject { ["regimes"] = table.RegimeCount, ["model"] = plan.Scenario.ToJson() },
            Setting = PhysicalWording.Setting(plan.Scenario, plan.HarvestIsRecorded, plan.SourceIsRecorded),
            Figures = [("Average AoII", $"{plan.Aoii:0.0000} slots, replayed on what it was made from")],
        };
        string layout =
            table.RegimeCount == 1
                ? $"for {table.LevelCount} levels of the store"
                : $"for {table.LevelCount} levels of the store in {table.RegimeCount} kinds of light (regimes)";
        void Draw(Terminal terminal)
        {
            PeriodPicture.Draw(terminal, table, plan.Scenario.Store.CapacityJoules);
            if (table.HasUrgency)
            {
                TableWeek.Draw(terminal, table, plan.Scenario, drawsSource: plan.Policy == PolicyKind.Optimal);
            }
        }

        return new TableDescription(plan.Policy, plan.Aoii, plan.LowerBound, layout, details, Draw);
    }

    public PolicyTable ForSaving(PolicyTable table, string path) =>
        TableProvenance.WithScenarioPath(table, scenario.Path, path);

    public Site SiteFor(PolicyTable table, Func<BoardSetup, BoardSetup> change) => Site.Of(Deployment, table, change);

    public long DefaultSlots(bool standsAlone) =>
        standsAlone ? Replay.SingleRunSlots(Deployment) : Replay.SlotsOf(Deployment);

    public PaperStudy InPaperUnits(string refusal) => throw new BadInputException(refusal);

    // An unchanged study is kept, so that its recordings are read once.
    private PhysicalStudy Changed(PhysicalScenario changed) =>
        changed == scenario ? this : new PhysicalStudy(changed, opener);

    private PhysicalScenario WithSourceOf(ModelFlags flags)
    {
        if (scenario.Source is null && !flags.GivesWholeSource)
        {
            throw new BadInputException(
                "This scenario's source is a recording, which flags can only replace whole. "
                    + "Give --p, or both --p0 and --p1."
            );
        }

        return scenario with
        {
            Source = flags.Apply(scenario.Source ?? new Model().Source).Checked(),
            SourceTrace = null,
        };
    }

    private Deployment Load()
    {
        var deployment = Deployment.Load(scenario, opener.Reading);
        if (deployment.States is not null)
        {
            string zone = deployment.Scenario.TimeZone is string name ? $", its hours in {name}" : "";
            opener.Note($"{deployment.States.Summary(scenario.SourceTrace!.Path)}{zone}.");
        }

        if (scenario.Harvest.Trace is TraceFile trace)
        {
            opener.Note($"{deployment.Light!.Summary(trace.Path)}.");
        }

        opener.Report(deployment.Remarks);
        return deployment;
    }

    private PhysicalRun Run(PolicyTable table, SimulationRequest request)
    {
        if (request.Csv is not TextWriter csv)
        {
            return Replay.Of(table, Deployment, request.Seed, request.Runs, opener.Solving, request.Slots).Pooled;
        }

        csv.WriteLine(PhysicalSlot.CsvHeader);
        void Write(PhysicalSlot slot) => csv.WriteLine(slot.ToCsv());
        return PhysicalSimulator.Run(
            table,
            Deployment,
            request.Slots,
            request.Seed,
            Write,
            opener.Solving.Cancellation
        );
    }
}
