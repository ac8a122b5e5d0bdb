using System.CommandLine;
using System.CommandLine.Help;
using AoiiNode.Cli.Commands;
using AoiiNode.Cli.Commands.Flashing;
using AoiiNode.Cli.Commands.Monitoring;
using AoiiNode.Cli.Commands.Retuning;
using AoiiNode.Cli.Support;
using AoiiNode.Common;

namespace AoiiNode.Cli;

/// <summary>The <c>aoii</c> command: its subcommands, and how a failure becomes a message and an exit code.</summary>
internal static class App
{
    private const int Failure = 1;
    private const int BadInput = 2;
    private const int Interrupted = 130;
    private const string Verbose = "--verbose";

    public static RootCommand Build(Terminal terminal)
    {
        var root = new RootCommand(
            "Plans, tests and deploys sensor nodes that keep the Age of Incorrect Information low."
        );
        Command[] commands =
        [
            FitCommand.Create(terminal),
            SolveCommand.Create(terminal),
            ShowCommand.Create(terminal),
            SimulateCommand.Create(terminal),
            CompareCommand.Create(terminal),
            SweepCommand.Create(terminal),
            EmulateCommand.Create(terminal),
            TrainCommand.Create(terminal),
            PaperCommand.Create(terminal),
            FirmwareCommand.Create(terminal),
            FlashCommand.Create(terminal),
            MonitorCommand.Create(terminal),
            NodesCommand.Create(terminal),
            PushCommand.Create(terminal),
            RetuneCommand.Create(terminal),
            CompletionCommand.Create(terminal),
        ];
        Array.ForEach(commands, root.Add);
        root.Add(
            new Option<bool>(Verbose)
            {
                Description = "Also tell all that was assumed in reading a recording.",
                Recursive = true,
            }
        );
        if (terminal.Wraps && root.Options.OfType<HelpOption>().Single().Action is HelpAction help)
        {
            help.MaxWidth = TextLayout.Columns;
        }

        return root;
    }

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancellation = default)
    {
        ParseResult parsed = Build(terminal)
            .Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            foreach (string message in parsed.Errors.Select(error => error.Message).Distinct())
            {
                terminal.Fail(message);
            }

            string command =
                parsed.CommandResult == parsed.RootCommandResult ? "" : parsed.CommandResult.Command.Name + " ";
            terminal.Note($"'aoii {command}--help' lists what may be given.");
            return BadInput;
        }

        terminal.IsVerbose = parsed.GetValue<bool>(Verbose);
        try
        {
            var configuration = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = terminal.IsConsole ? TimeSpan.FromSeconds(5) : null,
            };
            return await parsed.InvokeAsync(configuration, cancellation);
        }
        catch (Exception thrown)
        {
            Exception cause = thrown is AggregateException several ? several.Flatten().InnerExceptions[0] : thrown;
            terminal.Fail(
                cause is OperationCanceledException ? "Stopped; no file was left half written." : cause.Message
            );
            return cause switch
            {
                BadInputException => BadInput,
                OperationCanceledException => Interrupted,
                _ => Failure,
            };
        }
    }
}
