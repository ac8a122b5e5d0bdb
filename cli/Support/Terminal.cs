using System.Text.Json;
using System.Text.Json.Nodes;
using AoiiNode.PolicyTables.Solving;
using Spectre.Console;

namespace AoiiNode.Cli.Support;

/// <summary>Results go to standard output; progress, notes and warnings go to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isConsole = false)
{
    private const int MessageIndent = 2;

    private readonly ProgressBar _progress = new(error, inPlace: isConsole && !Console.IsErrorRedirected);

    /// <summary>Whether long sentences are wrapped. A service's journal keeps each message in one entry.</summary>
    public bool Wraps { get; init; } = isConsole && Environment.GetEnvironmentVariable("JOURNAL_STREAM") is null;

    /// <summary>Whether to tell all that was assumed in reading a recording.</summary>
    public bool IsVerbose { get; set; }

    public TextWriter Out => output;

    public TextWriter Error => error;

    public bool IsConsole => isConsole;

    /// <summary>Whether a person is watching standard output.</summary>
    public bool IsInteractive => isConsole && !Console.IsOutputRedirected;

    /// <summary>
    /// For a screen that redraws itself. Pass the user's text as <see cref="Text"/>, never as markup.
    /// </summary>
    public IAnsiConsole Rich => field ??= CreateRich();

    /// <summary>A JSON number, or null for what could not be measured.</summary>
    public static JsonNode? Finite(double value) => double.IsFinite(value) ? value : null;

    /// <summary>The user's text without the control characters that would steer a terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '?' : c));

    /// <summary>A line as it is, for pictures and data.</summary>
    public void Line(string text = "")
    {
        _progress.Clear();
        output.WriteLine(Printable(text));
    }

    /// <summary>Sentences, which may take several lines.</summary>
    public void Paragraph(string text) => Write(output, text, indent: 0);

    /// <summary>A program and its arguments, to be copied into a shell.</summary>
    public void CommandLine(IEnumerable<string> words) => Line(ShellText.Of(words));

    /// <summary>Lines of a label and a value, aligned.</summary>
    public void Facts(params IEnumerable<(string Label, string Value)> facts)
    {
        int width = facts.Max(fact => fact.Label.Length) + TextLayout.GapColumns;
        foreach ((string label, string value) in facts)
        {
            Write(output, label.PadRight(width) + value, width);
        }
    }

    /// <summary>A table with its first column to the left and the others, which hold figures, to the right.</summary>
    public void Table(string[] headings, IEnumerable<string[]> rows) =>
        Line($"\n{string.Join('\n', TextLayout.Table(headings, [.. rows]))}\n");

    public void Json(JsonObject result)
    {
        _progress.Clear();
        output.WriteLine(result.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }));
    }

    public void Note(string text) => Write(error, text, MessageIndent);

    public void Warn(string text) => Write(error, "warning: " + text, MessageIndent);

    public void Fail(string text) => Write(error, "error: " + text, MessageIndent);

    /// <summary>Says what long work is doing, from any thread and as often as it likes.</summary>
    public void Progress(string text) => _progress.Show(Printable(text));

    /// <summary>The same for work that knows which share of it is done.</summary>
    public void Progress(string text, double share) => _progress.Show(Printable(text), share);

    /// <summary>Starts the progress bar anew, for a job that reports to the meter.</summary>
    public WorkMeter BeginWork()
    {
        _progress.Begin();
        return new WorkMeter(_progress.Gain);
    }

    private void Write(TextWriter writer, string text, int indent)
    {
        _progress.Clear();
        text = Printable(text);
        writer.WriteLine(Wraps ? string.Join(writer.NewLine, TextLayout.Wrap(text, indent)) : text);
    }

    private IAnsiConsole CreateRich()
    {
        if (IsInteractive)
        {
            return AnsiConsole.Console;
        }

        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(output),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = TextLayout.Columns;
        return console;
    }
}
