using System.CommandLine;
using AoiiNode.Cli.Studies;
using AoiiNode.Cli.Support;
using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.Flashing;
using AoiiNode.Monitoring.Nodes;
using AoiiNode.PolicyTables.Boards;

namespace AoiiNode.Cli.Commands.Flashing;

/// <summary><c>aoii flash</c>: from a scenario to a running board.</summary>
internal sealed class FlashCommand(Terminal terminal)
{
    // The slowest speed in common use, and the fastest of an ESP32's UART.
    private const int MinBaud = 9600;
    private const int MaxBaud = 5_000_000;

    private readonly Argument<string?> _scenario = new("SCENARIO")
    {
        Description = "The scenario to solve; a gateway needs none.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _port = new("--port")
    {
        Description = "The board's serial port, such as COM3 or /dev/ttyUSB0.",
        HelpName = "P",
        Required = true,
    };
    private readonly Option<string?> _name = new("--name")
    {
        Description = "The node's name. A known name means the same board again. [default: a new node]",
    };
    private readonly Option<bool> _gateway = new("--gateway") { Description = "Flash the gateway instead of a node." };
    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Show the files and the commands, and change nothing.",
    };
    private readonly Option<string?> _table = CommonOptions.File(
        "--table",
        "A table already made for the scenario, instead of solving it."
    );
    private readonly Option<string?> _passwordFile = CommonOptions.File(
        "--wifi-password-file",
        $"A file with the Wi-Fi password. [default: {WifiPassword.Variable}, or ask]"
    );
    private readonly Option<string?> _image = CommonOptions.File(
        "--image",
        "The application. [default: one that is here or in the data folder, or else aoii builds it]"
    );
    private readonly Option<string?> _target = new("--target")
    {
        Description = "The build of the nanoFramework runtime, such as ESP32_REV3. [default: by the chip]",
        HelpName = "NAME",
    };
    private readonly Option<string?> _runtimeVersion = new("--runtime-version")
    {
        Description = $"The runtime's release. [default: by the build, mostly {FlashTarget.PinnedRuntime}]",
        HelpName = "V",
    };
    private readonly Option<int?> _baud = new("--baud")
    {
        Description = "The speed at which the runtime is written; try 115200 if that fails. [default: 1500000]",
        HelpName = "N",
    };
    private readonly Option<bool> _keepRuntime = new("--keep-runtime")
    {
        Description = "Do not erase: go on with a board that has the runtime and no application yet.",
    };
    private readonly Option<string> _nanoff = new("--nanoff")
    {
        Description = "The flasher to run.",
        HelpName = "PATH",
        DefaultValueFactory = _ => "nanoff",
    };
    private readonly BoardOptions _board = new();
    private readonly DataOption _data = new();
    private readonly Option<bool> _json = CommonOptions.Json();

    public static Command Create(Terminal terminal) => new FlashCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("flash", "Erase a board and put runtime, application, table and settings on it.")
        {
            _scenario,
        };
        Option[] options =
        [
            _port,
            _name,
            _gateway,
            _dryRun,
            _table,
            .. _board.ForAnyBoard,
            .. _board.ForNodes,
            _passwordFile,
            _image,
            _target,
            _runtimeVersion,
            _baud,
            _keepRuntime,
            _nanoff,
            _data,
            _json,
        ];
        foreach (Option option in options)
        {
            command.Add(option);
        }

        return command.Does(Run);
    }

    // A new folder stores the address when its first board is flashed.
    private static uint RadioAddressOf(DataFolder data) =>
        RadioAddressFile.Find(data) ?? RadioAddressFile.RandomAddress();

    private PolicyTable Solve(IStudy study)
    {
        SolvedTable solved = study.Solve();
        terminal.Warn(solved.Details);
        return solved.Table;
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        FlashJob job = parsed.GetValue(_gateway) ? Gateway(parsed) : Node(parsed, cancellation);
        foreach (string caution in job.Cautions())
        {
            terminal.Warn(caution);
        }

        bool isDryRun = parsed.GetValue(_dryRun);
        FlashPlan plan = isDryRun ? job.Plan(cancellation) : job.Run(terminal.Note, cancellation);
        foreach (string obstacle in plan.Obstacles)
        {
            terminal.Warn(obstacle);
        }

        var output = new FlashOutput(job, plan, isDryRun);
        if (parsed.GetValue(_json))
        {
            terminal.Json(output.ToJson());
        }
        else
        {
            output.Print(terminal);
        }
    }

    private FlashJob Gateway(ParseResult parsed)
    {
        Option[] forNodes = [_name, _table, _passwordFile, .. _board.ForNodes];
        Option? given = forNodes.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false });
        string? needless = parsed.GetValue(_scenario) is not null ? "a scenario" : given?.Name;
        if (needless is not null)
        {
            throw new BadInputException(
                $"A gateway passes on the frames of every node and has no use for {needless}. Leave it out."
            );
        }

        DataFolder data = _data.Folder(parsed);
        (Chip chip, GatewaySetup setup) = _board.ReadGateway(parsed, RadioAddressOf(data));
        return FlashJob.ForGateway(Target(parsed, chip), data, setup);
    }

    private FlashJob Node(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetValue(_scenario)
            ?? throw new BadInputException(
                "Name the scenario to solve for this node, or flash the gateway with --gateway."
            );
        DataFolder data = _data.Folder(parsed);
        (Chip chip, Func<BoardSetup, BoardSetup> change) = _board.ReadNode(parsed, RadioAddressOf(data));
        FlashTarget target = Target(parsed, chip);
        IStudy study = new StudyOpener(terminal, cancellation).FromFile(path);
        PolicyTable table = parsed.GetValue(_table) is { } ready
            ? ReadyTable.Read(ready, study.Scenario)
            : Solve(study);
        BoardSetup setup = change(BoardSetup.For(study.Scenario, table));
        if (setup.Radio == RadioKind.Wifi)
        {
            string password = WifiPassword.Read(
                parsed.GetValue(_passwordFile),
                isNeeded: !parsed.GetValue(_dryRun),
                terminal,
                cancellation
            );
            setup = setup with { Wifi = setup.Wifi with { Password = password } };
        }

        return FlashJob.ForNode(target, data, setup, table, parsed.GetValue(_name));
    }

    private int? Baud(ParseResult parsed)
    {
        int? baud = parsed.GetValue(_baud);
        return baud is < MinBaud or > MaxBaud
            ? throw new BadInputException($"--baud takes a speed from {MinBaud} to {MaxBaud}, such as 115200.")
            : baud;
    }

    private FlashTarget Target(ParseResult parsed, Chip chip) =>
        new(parsed.GetRequiredValue(_port))
        {
            Chip = chip,
            Image = parsed.GetValue(_image),
            RuntimeTarget = parsed.GetValue(_target),
            ChosenVersion = parsed.GetValue(_runtimeVersion),
            Baud = Baud(parsed),
            KeepsRuntime = parsed.GetValue(_keepRuntime),
            NanoffProgram = parsed.GetRequiredValue(_nanoff),
        };
}
