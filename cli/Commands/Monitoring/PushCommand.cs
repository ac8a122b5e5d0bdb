using System.CommandLine;
using AoiiNode.Cli.Support;
using AoiiNode.Common;
using AoiiNode.Monitoring;
using AoiiNode.Monitoring.Nodes;
using AoiiNode.Monitoring.Replies;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.Cli.Commands.Monitoring;

/// <summary><c>aoii push</c>: queues a table for a node, which the monitor then sends by radio.</summary>
internal sealed class PushCommand(Terminal terminal)
{
    private const string Purpose = "Send a new table to a node by radio, through the running monitor.";

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private readonly Argument<string?> _table = new("TABLE")
    {
        Description = "A table from 'aoii solve --out'.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _node = new("--node")
    {
        Description = "The node's name, as 'aoii nodes' lists it.",
        HelpName = "NAME",
        Required = true,
    };
    private readonly Option<bool> _wait = new("--wait")
    {
        Description = "Show the progress until the node runs the table. That can take hours.",
    };
    private readonly Option<bool> _cancel = new("--cancel") { Description = "Take the node's table off the queue." };
    private readonly DataOption _data = new();
    private readonly Option<bool> _json = CommonOptions.Json();

    public static Command Create(Terminal terminal) => new PushCommand(terminal).Build();

    private Command Build() => new Command("push", Purpose) { _table, _node, _wait, _cancel, _data, _json }.Does(Run);

    private static NodeView Look(DataFolder folder, NodeRecord node) =>
        Station.Peek(folder, DateTimeOffset.UtcNow).FirstOrDefault(view => view.Node.Id == node.Id)
        ?? throw new IOException($"'{node.Name}' has been removed.");

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string? path = parsed.GetValue(_table);
        bool cancels = parsed.GetValue(_cancel);
        if (cancels != (path is null))
        {
            throw new BadInputException("Give either a table to push, or --cancel.");
        }

        DataFolder folder = _data.Folder(parsed);
        NodeRecord node = NodeRegistry.Load(folder).Get(parsed.GetRequiredValue(_node));
        if (path is null)
        {
            TableQueue.Cancel(folder, node);
        }
        else
        {
            TableQueue.Add(folder, node, TableFile.Read(path));
        }

        NodeView view = Look(folder, node);
        if (view.Push is { IsPending: true })
        {
            ExplainWait(folder, view);
            view = parsed.GetValue(_wait) ? Follow(folder, view, cancellation) : view;
        }

        Print(view, parsed.GetValue(_json));
    }

    private void ExplainWait(DataFolder folder, NodeView view)
    {
        if (view.Push!.Reason is { } reason)
        {
            terminal.Warn(reason);
        }

        if (TableQueue.HoldUpIn(folder) is { } holdUp)
        {
            terminal.Warn(holdUp);
        }

        if (!TableQueue.IsBoardKnown(folder, view.Node))
        {
            terminal.Note("The node has not yet described its board, so the monitor checks the table later.");
        }

        terminal.Note("A node listens about every five hours, and then takes some wakes over a table.");
        terminal.Note("'aoii nodes' shows the progress, and so does --wait.");
    }

    /// <summary>Ctrl-C ends the waiting, and leaves the table queued.</summary>
    private NodeView Follow(DataFolder folder, NodeView view, CancellationToken cancellation)
    {
        PushStatus? shown = null;
        while (view.Push is { IsPending: true } push)
        {
            if (push != shown)
            {
                terminal.Note($"{view.Node.Name}: {push.Words}");
                shown = push;
            }

            if (cancellation.WaitHandle.WaitOne(PollInterval))
            {
                terminal.Note("The table stays queued.");
                cancellation.ThrowIfCancellationRequested();
            }

            view = Look(folder, view.Node);
        }

        if (view.Push is null || view.Push.Table != shown!.Table)
        {
            throw new IOException(
                $"The push to '{view.Node.Name}' was cancelled or replaced, or the board was flashed."
            );
        }

        return view.Push.State == PushState.Done
            ? view
            : throw new IOException($"'{view.Node.Name}' does not run the table. {view.Push.Reason}");
    }

    private void Print(NodeView view, bool json)
    {
        if (json)
        {
            terminal.Json(view.ToJson());
            return;
        }

        string words = view.Push switch
        {
            null => "no table is queued",
            { State: PushState.Done } push => $"runs the table {PushStatus.NameOf(push.Table)}",
            { } push => push.Words,
        };
        terminal.Line(string.Join('\n', NodeColumns.Wrap($"{view.Node.Name}: ", [words], TextLayout.Columns)));
    }
}
