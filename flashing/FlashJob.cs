using System.Text.Json.Nodes;
using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.Monitoring.Nodes;
using AoiiNode.Monitoring.Storage;
using AoiiNode.PolicyTables.Boards;
using AoiiNode.PolicyTables.Planning;

namespace AoiiNode.Flashing;

/// <summary>The files and commands of one flashing, as a dry run shows them.</summary>
/// <param name="Commands">Command lines, each with the program first.</param>
/// <param name="Manifest">The deploy.json that tells nanoff where the files go.</param>
/// <param name="Obstacles">Why it cannot be done on this computer as things are, each with what to do about it.</param>
public sealed record FlashPlan(
    string Image,
    IReadOnlyList<FlashFile> Files,
    IReadOnlyList<string[]> Commands,
    JsonObject Manifest,
    IReadOnlyList<string> Obstacles
);

/// <summary>
/// One flashing of a node or a gateway. Making it checks the settings, and touches neither board nor registry.
/// </summary>
public sealed class FlashJob
{
    /// <summary>The node holds its table in a managed heap that may be as small as 54 KB.</summary>
    public const int MaxTableBytes = 32 * 1024;

    // On such a board the assemblies take an estimated 16 to 19 KB of that heap, and a wake needs some more.
    private const int ComfortableTableBytes = 20 * 1024;

    private readonly FlashTarget _target;
    private readonly Application _application;
    private readonly ImageChoice _image;
    private readonly Flasher _flasher;
    private readonly PolicyTable? _table;
    private readonly string? _name;

    private FlashJob(FlashTarget target, DataFolder data, BoardSetup setup, PolicyTable? table, string? name)
    {
        Chip = target.Chip;
        Data = data;
        Setup = setup;
        _table = table;
        _name = name;
        _target = target;
        _application = table is null ? Application.Gateway : Application.Node;
        _image = ImageChoice.Find(_application, target.Image, data.Root);
        _flasher = new Flasher(target, _image.Path);
        IsFirstOfFolder = RadioAddressFile.Find(data) is null;
        if (table is not null)
        {
            NodeRegistry.Load(data).WithEnrolled(name, setup.SlotSeconds, HeartbeatSeconds, out NodeRecord node);
            Node = node;
        }

        // Writing the settings is what checks them.
        _ = Files();
    }

    public Chip Chip { get; }

    public DataFolder Data { get; }

    public BoardSetup Setup { get; }

    /// <summary>The node's record, which <see cref="Run"/> stores; null for a gateway.</summary>
    public NodeRecord? Node { get; private set; }

    /// <summary>Whether the data folder is new, and so takes this board's nRF24 address for its own.</summary>
    internal bool IsFirstOfFolder { get; }

    /// <summary>Whether there is no matching image yet, so that <see cref="Run"/> begins by building one.</summary>
    internal bool MustBuildImage => _image.MustBuild;

    private double HeartbeatSeconds => _table!.HeartbeatSlots * Setup.SlotSeconds;

    /// <param name="name">A known node's name keeps its id and history; any other makes a new node.</param>
    public static FlashJob ForNode(
        FlashTarget target,
        DataFolder data,
        BoardSetup setup,
        PolicyTable table,
        string? name
    )
    {
        target.Chip.CheckNode(setup);

        // The path may hold the user's name, and anyone who has the board can read its flash.
        table = TableProvenance.WithoutScenarioPath(table);
        if (table.Data.Length > MaxTableBytes)
        {
            throw new BadInputException(
                $"The table has {table.Data.Length:N0} bytes, and a board holds at most {MaxTableBytes:N0}. "
                    + "Plan with fewer battery levels."
            );
        }

        return new FlashJob(target, data, setup, table, name);
    }

    public static FlashJob ForGateway(FlashTarget target, DataFolder data, GatewaySetup setup)
    {
        target.Chip.CheckGateway(setup);
        return new FlashJob(target, data, setup.AsBoard(), table: null, name: null);
    }

    /// <summary>Warnings about settings that are allowed but will probably work badly.</summary>
    public IEnumerable<string> Cautions()
    {
        if (Setup is { StoreAdcChannel: not null, Calibration: null })
        {
            yield return "The board is not calibrated, so it may misjudge its store. Once it runs, hold the "
                + "monitor's volts against a meter, nearly empty and nearly full, and flash it with --calibration. "
                + "A board without a store needs --usb-power.";
        }

        if (_table is { HeartbeatSlots: 0 })
        {
            yield return "This table has no heartbeat, so the monitor cannot tell a quiet node from a dead one. "
                + "A scenario in physical units has one.";
        }

        foreach (string contradiction in CostCheck.Warnings(Setup))
        {
            yield return contradiction;
        }

        if (_table?.Data.Length > ComfortableTableBytes)
        {
            yield return $"The table has {_table.Data.Length:N0} bytes. Above {ComfortableTableBytes:N0} it may not "
                + "fit the heap of a small board, such as an ESP32-C3. Plan with fewer battery levels.";
        }

        if (_image.Warning is not null)
        {
            yield return _image.Warning;
        }

        bool writesPinnedRuntime = !_target.KeepsRuntime && _target.ChosenVersion is null;
        if (writesPinnedRuntime && RuntimeRelease.UntriedWarning(_target.ExpectedBuild) is { } untried)
        {
            yield return untried;
        }
    }

    public FlashPlan Plan(CancellationToken cancellation) => PlanWith(Obstacles(cancellation));

    /// <param name="say">Is told each step, and what nanoff prints.</param>
    /// <returns>What was done.</returns>
    public FlashPlan Run(Action<string> say, CancellationToken cancellation)
    {
        List<string> obstacles = Obstacles(cancellation);
        if (obstacles.Count > 0)
        {
            throw new BadInputException(string.Join('\n', obstacles));
        }

        if (_image.MustBuild)
        {
            say("There is no image for this version of aoii yet, so it builds one.");
            Data.Create();
            _target.Builder.Build([_application], Data.Root, say, cancellation);
        }

        FirmwareImage image = FirmwareImage.Read(_image.Path, _application);
        if (IsFirstOfFolder)
        {
            RecordRadioAddress(say);
        }

        if (Node is not null)
        {
            // A registry that cannot be written must show before the board is erased.
            NodeRegistry.Update(Data, registry => registry);
        }

        using CancellationTokenRegistration onStop = cancellation.Register(() =>
            say("The board is not finished, and will not run until it is flashed again.")
        );
        _flasher.Prepare(image, say, cancellation);
        if (Node is not null)
        {
            // Recorded before the board has it, so that no board ever holds a key that the monitor lacks.
            Node = NodeRegistry.Enroll(Data, _name, Setup.SlotSeconds, HeartbeatSeconds);
            new TableFolder(Data).RecordFlashing([Node], _table!, Setup.SlotSeconds);
            say($"Recorded '{Node.Name}' as node {Node.Id}. Flash this board again under the same --name.");
        }

        _flasher.Load(Files(), say, cancellation);
        return PlanWith(obstacles);
    }

    private FlashPlan PlanWith(List<string> obstacles)
    {
        string folder = Path.Combine(Path.GetTempPath(), Flasher.FolderPrefix + "XXXXXX");
        List<FlashFile> files = Files();
        return new FlashPlan(
            _image.Path,
            files,
            _flasher.Commands(folder),
            _flasher.ManifestOf(files, folder),
            obstacles
        );
    }

    /// <summary>All that stands in the way, found without touching the board.</summary>
    private List<string> Obstacles(CancellationToken cancellation)
    {
        var obstacles = new List<string>();
        void Check(Action check)
        {
            try
            {
                check();
            }
            catch (BadInputException obstacle)
            {
                obstacles.Add(obstacle.Message);
            }
        }

        Check(() => _flasher.CheckInstalled(cancellation));
        if (!_image.MustBuild)
        {
            Check(() => FirmwareImage.Read(_image.Path, _application));
        }

        Check(() => SerialPorts.CheckExists(_target.Port, Chip));
        return obstacles;
    }

    private void RecordRadioAddress(Action<string> say)
    {
        uint address = Setup.Nrf24.Address;
        if (RadioAddressFile.CreateIfNew(Data, address) != address)
        {
            throw new IOException("Another aoii command has just set this data folder up. Repeat the command.");
        }

        say(
            $"The boards of this new data folder share the nRF24 address {RadioAddressFile.Format(address)}. "
                + "Flash the gateway and all its nodes from this folder."
        );
    }

    private List<FlashFile> Files()
    {
        var files = new List<FlashFile>();
        if (_table is not null)
        {
            files.Add(new FlashFile(BoardSettings.TablePath, _table.Data));
        }

        // A gateway has neither id nor key, but the settings have a place for both.
        byte[] settings = Node is null
            ? SettingsWriter.Write(Setup, 1, new byte[Envelope.KeyBytes])
            : SettingsWriter.Write(Setup, Node.Id, Node.Key.Secret);
        bool holdsKey = Node is not null;
        files.Add(new FlashFile(BoardSettings.MainPath, settings, holdsKey));
        files.Add(new FlashFile(BoardSettings.SparePath, settings, holdsKey));
        return files;
    }
}
