using System.CommandLine;
using AoiiNode.Cli.Support;
using AoiiNode.Monitoring;
using AoiiNode.Monitoring.Mqtt;

namespace AoiiNode.Cli.Commands.Monitoring;

/// <summary><c>aoii monitor unit</c>: prints a systemd service that runs this monitor.</summary>
internal sealed class UnitCommand(Terminal terminal, MonitorFlags flags)
{
    private const string Purpose = "Print a systemd service that runs the monitor with these settings.";

    private readonly Option<string?> _user = new("--user")
    {
        Description = "The account that the service runs as. It must own the data folder. [default: yours]",
        HelpName = "NAME",
    };

    public static Command Create(Terminal terminal, MonitorFlags flags) => new UnitCommand(terminal, flags).Build();

    private Command Build() => new Command("unit", Purpose) { _user }.Does((parsed, _) => Print(parsed));

    /// <summary>What starts this very program: its own file, or <c>dotnet</c> and its library.</summary>
    private static string[] OwnProgram()
    {
        string process = Environment.ProcessPath!;
        bool isHosted = Path.GetFileNameWithoutExtension(process) == "dotnet";
        return isHosted ? [process, Path.Combine(AppContext.BaseDirectory, "aoii.dll")] : [process];
    }

    private void Print(ParseResult parsed)
    {
        MonitorOptions options = flags.Read(parsed).ToOptions();
        string user = parsed.GetValue(_user) ?? Environment.UserName;
        string[] command = [.. OwnProgram(), "monitor", .. flags.AsArguments(parsed, options)];
        string unit = SystemdUnit.For(options, command, user, Environment.GetEnvironmentVariable("DOTNET_ROOT"));

        // systemd refuses to start a service whose writable folder is missing.
        if (user == Environment.UserName)
        {
            options.Folder.Create();
        }
        else if (!Directory.Exists(options.Folder.Root))
        {
            terminal.Warn($"Make the folder '{options.Folder.Root}', owned by {user}, before the service starts.");
        }

        if (options.Broker is not null && Environment.GetEnvironmentVariable(Broker.PasswordVariable) is not null)
        {
            terminal.Warn($"The service will not see {Broker.PasswordVariable}. Use --mqtt-password-file.");
        }

        terminal.Line(unit);
    }
}
