using System.CommandLine;
using System.Text.Json.Nodes;
using AoiiNode.Cli.Support;
using AoiiNode.Monitoring;
using AoiiNode.Monitoring.Nodes;
using AoiiNode.Monitoring.Storage;

namespace AoiiNode.Cli.Commands.Monitoring;

/// <summary><c>aoii nodes</c>: lists and edits the nodes that the monitor believes.</summary>
internal sealed class NodesCommand(Terminal terminal)
{
    private const string Purpose = "List the known nodes and their last state; edit, export or import them.";

    private readonly DataOption _data = new() { Recursive = true };
    private readonly Option<bool> _json = CommonOptions.Json();
    private readonly Argument<string> _node = new("NODE") { Description = "The node's name." };
    private readonly Argument<string> _file = new("FILE") { Description = "The export, such as nodes-export.json." };

    public static Command Create(Terminal terminal) => new NodesCommand(terminal).Build();

    private Command Build()
    {
        var name = new Argument<string>("NAME") { Description = "Its new name." };
        var deviceClass = new Argument<string>("CLASS")
        {
            Description = "A device class such as occupancy, motion or door, or none.",
        };
        deviceClass.CompletionSources.Add([.. DeviceClasses.Names]);
        _json.Recursive = true;

        var rename = new Command("rename", "Give a node another name.") { _node, name };
        var classify = new Command("class", "Say what Home Assistant shows a node as.") { _node, deviceClass };
        var remove = new Command("remove", "Forget a node and its keys. Its board must be flashed again to be heard.")
        {
            _node,
        };
        var export = new Command("export", "Write all nodes and their keys to a file, for another computer.") { _file };
        var import = new Command("import", "Merge another computer's export into the nodes known here.") { _file };
        var command = new Command("nodes", Purpose)
        {
            _data,
            _json,
            Edit(rename, (registry, node, parsed) => registry.WithName(node, parsed.GetRequiredValue(name))),
            Edit(classify, (registry, node, parsed) =>
                registry.WithDeviceClass(node, parsed.GetRequiredValue(deviceClass))
            ),
            Edit(remove, (registry, node, _) => registry.Without(node)),
            export.Does((parsed, _) => Export(parsed)),
            import.Does((parsed, _) => Import(parsed)),
        };
        return command.Does((parsed, _) => List(parsed));
    }

    private Command Edit(Command command, Func<NodeRegistry, string, ParseResult, NodeRegistry> change) =>
        command.Does(
            (parsed, _) =>
            {
                NodeRegistry.Update(_data.Folder(parsed), registry =>
                    change(registry, parsed.GetRequiredValue(_node), parsed)
                );
                List(parsed);
            }
        );

    private void Export(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_file);
        int count = NodeExport.Write(_data.Folder(parsed), path);
        if (parsed.GetValue(_json))
        {
            terminal.Json(new JsonObject { ["file"] = path, ["exported"] = count });
        }

        terminal.Note($"Wrote {count:N0} node(s) to {path}.\nIt holds their keys: delete it once it is imported.");
    }

    private void Import(ParseResult parsed)
    {
        RegistryMerge merge = NodeExport.Import(_data.Folder(parsed), parsed.GetRequiredValue(_file));
        merge.Remarks.ForEach(terminal.Note);
        terminal.Note($"Added {merge.Added:N0} node(s), and new keys for {merge.Rekeyed:N0}.");
        List(parsed);
    }

    private void List(ParseResult parsed)
    {
        DataFolder folder = _data.Folder(parsed);
        DateTimeOffset now = DateTimeOffset.UtcNow;
        IReadOnlyList<NodeView> views = Station.Peek(folder, now);
        if (parsed.GetValue(_json))
        {
            terminal.Json(new JsonObject { ["nodes"] = new JsonArray([.. views.Select(view => view.ToJson())]) });
        }
        else if (views.Count == 0)
        {
            terminal.Note(NodeTable.NoNodes(folder));
        }
        else
        {
            IEnumerable<string> lines = NodeTable.Blocks(views, now).SelectMany(block => block);
            terminal.Line(string.Join('\n', lines.Concat(NodeTable.TableLines(views))));
            foreach (NodeView view in views.Where(view => view.Push?.Reason is not null))
            {
                terminal.Note($"{view.Node.Name}: {view.Push!.Reason}");
            }
        }
    }
}
