using System.CommandLine;
using System.Net;
using AoiiNode.Cli.Commands.Retuning;
using AoiiNode.Cli.Support;
using AoiiNode.Monitoring;

namespace AoiiNode.Cli.Commands.Monitoring;

/// <summary><c>aoii monitor</c>: receives from nodes until it is stopped.</summary>
internal sealed class MonitorCommand(Terminal terminal)
{
    private const string Purpose = "Receive from nodes, show them live, and publish them to Home Assistant.";

    private static readonly TimeSpan LastLinesTimeout = TimeSpan.FromSeconds(1.5);

    private readonly MonitorFlags _flags = new();
    private readonly Option<long?> _seconds = CommonOptions.Count(
        "--seconds",
        "Stop after this long. [default: at Ctrl-C]",
        1_000_000
    );
    private readonly Option<bool> _json = new("--json")
    {
        Description = "Print a line of JSON for each change, and one at the end.",
    };

    public static Command Create(Terminal terminal) => new MonitorCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("monitor", Purpose);
        _flags.AddTo(command);
        command.Add(_seconds);
        command.Add(_json);
        command.Add(UnitCommand.Create(terminal, _flags));
        return command.DoesAsync(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        MonitorSettings settings = _flags.Read(parsed);
        MonitorOptions options = settings.ToOptions() with
        {
            Watchdog = terminal.IsConsole ? SystemdWatchdog.FromEnvironment() : null,
        };
        var screen = new MonitorScreen(terminal);
        using var monitor = new MonitorService(options, screen.Tell);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (parsed.GetValue(_seconds) is { } seconds)
        {
            stop.CancelAfter(TimeSpan.FromSeconds(seconds));
        }

        // Any write to the terminal may block for good, so all are left to a task that the monitor can outlive.
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var output = new MonitorOutput(screen, terminal, monitor.Station, parsed.GetValue(_json));
        Task showing = output.StartAsync(() => PrintSetup(_flags.ConfigFile(parsed), options, monitor), ended.Task);
        Task running = monitor.RunAsync(stop.Token);
        if (settings.Retunes == true)
        {
            // It writes each file whole, so the monitor need not wait for it at the end.
            _ = RetuneService.Start(options.Folder, options.LogPath!, monitor.Station.Notify, stop.Token);
        }

        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (running.IsCompletedSuccessfully)
        {
            ended.SetResult();
        }
        else
        {
            ended.SetCanceled(CancellationToken.None);
        }

        await stop.CancelAsync();
        bool isStuck = await Task.WhenAny(showing, Task.Delay(LastLinesTimeout, CancellationToken.None)) != showing;
        if (isStuck && running.IsFaulted && terminal.IsConsole)
        {
            // Printing the failure would block as well.
            Environment.Exit(1);
        }

        await running;
    }

    private void PrintSetup(string? configFile, MonitorOptions options, MonitorService monitor)
    {
        if (configFile is not null)
        {
            terminal.Note($"Settings from {configFile}.");
        }

        if (monitor.UdpAddress is { } udp)
        {
            terminal.Note(
                $"Listening on UDP {udp}"
                    + (
                        IPAddress.IsLoopback(udp.Address)
                            ? $", for this computer only. Wi-Fi boards need --udp 0.0.0.0:{udp.Port}."
                            : "."
                    )
            );
        }

        foreach (string port in options.SerialPorts)
        {
            terminal.Note($"Listening on {port} whenever the gateway is plugged in.");
        }

        if (options.LogPath is not null)
        {
            terminal.Note($"Logging to {options.LogPath}.");
        }

        if (monitor.Station.Registry.Nodes.IsEmpty)
        {
            terminal.Note(NodeTable.NoNodes(options.Folder));
        }
    }
}
