using System.CommandLine;
using System.Text.Json.Nodes;
using AoiiNode.Cli.Support;
using AoiiNode.Common;
using AoiiNode.Flashing;
using AoiiNode.Flashing.Building;
using AoiiNode.Monitoring.Nodes;

namespace AoiiNode.Cli.Commands.Flashing;

/// <summary><c>aoii firmware build</c>: makes the node's and the gateway's images.</summary>
internal sealed class FirmwareCommand(Terminal terminal)
{
    private const string Purpose = "Build the images that run on the boards.";

    private readonly Option<string?> _out = new("--out")
    {
        Description = "The folder for the images. [default: the data folder, where 'aoii flash' finds them]",
        HelpName = "DIR",
    };
    private readonly Option<string?> _source = new("--source")
    {
        Description = "A folder or URL with the nanoFramework packages. [default: your NuGet feeds]",
        HelpName = "FEED",
    };
    private readonly DataOption _data = new();
    private readonly Option<bool> _json = CommonOptions.Json();

    public static Command Create(Terminal terminal) => new FirmwareCommand(terminal).Build();

    private Command Build()
    {
        var build = new Command("build", "Build the node's and the gateway's images with the .NET SDK.")
        {
            _out,
            _source,
            _data,
            _json,
        };
        return new Command("firmware", Purpose) { build.Does(Run) };
    }

    private static string? FeedOf(string? source)
    {
        if (source is null || source.Contains("://", StringComparison.Ordinal))
        {
            return source;
        }

        return Directory.Exists(source)
            ? Path.GetFullPath(source)
            : throw new BadInputException($"There is no folder '{source}'. --source takes a folder or a URL.");
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var builder = new ImageBuilder { Source = FeedOf(parsed.GetValue(_source)) };
        Application[] applications = [Application.Node, Application.Gateway];
        string[] paths = builder.Build(applications, CreateOutputFolder(parsed), terminal.Note, cancellation);
        var images = applications
            .Zip(paths, (application, path) => (Role: application.Folder, File: new FileInfo(path)))
            .ToList();
        if (parsed.GetValue(_json))
        {
            IEnumerable<JsonObject> listed = images.Select(image => new JsonObject
            {
                ["role"] = image.Role.ToLowerInvariant(),
                ["path"] = image.File.FullName,
                ["bytes"] = image.File.Length,
            });
            terminal.Json(new JsonObject { ["images"] = new JsonArray([.. listed]) });
            return;
        }

        terminal.Facts([
            .. images.Select(image => (image.Role, $"{image.File.FullName}, {image.File.Length:N0} bytes")),
        ]);
    }

    private string CreateOutputFolder(ParseResult parsed)
    {
        if (parsed.GetValue(_out) is not { } named)
        {
            DataFolder data = _data.Folder(parsed);
            data.Create();
            return data.Root;
        }

        try
        {
            return Directory.CreateDirectory(named).FullName;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"Cannot make the folder '{named}'. Choose another with --out.", e);
        }
    }
}
