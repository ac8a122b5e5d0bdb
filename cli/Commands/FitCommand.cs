using System.CommandLine;
using System.Text.Json.Nodes;
using AoiiNode.Cli.Support;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Recordings;

namespace AoiiNode.Cli.Commands;

/// <summary><c>aoii fit</c>: estimates the source from a recording.</summary>
internal sealed class FitCommand(Terminal terminal)
{
    private const string Purpose = "Estimate the source from a recording.";
    private const int LeastDecimals = 5;

    private readonly Argument<string> _file = new("FILE")
    {
        Description = "A recording: samples, events or on-intervals, as CSV or any similar text.",
    };
    private readonly RecordingOptions _recording = new();
    private readonly Option<bool> _json = CommonOptions.Json();

    public static Command Create(Terminal terminal) => new FitCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("fit", Purpose) { _file };
        _recording.AddTo(command);
        command.Add(_json);
        return command.Does(Run);
    }

    private static JsonObject ToJson(StateSeries series, SourceFit fit, FittedWeek? week)
    {
        JsonArray EachState(Func<StateFit, JsonNode?> figure) => [.. fit.States.Select(figure)];
        static JsonArray Texts(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];
        return new JsonObject
        {
            ["p0"] = fit.States[0].Stay,
            ["p1"] = fit.States[1].Stay,
            ["p0Interval95"] = new JsonArray(fit.States[0].StayLow, fit.States[0].StayHigh),
            ["p1Interval95"] = new JsonArray(fit.States[1].StayLow, fit.States[1].StayHigh),
            ["slots"] = fit.Slots,
            ["gapSlots"] = series.States.Length - fit.Slots,
            ["slotSeconds"] = series.SlotSeconds,
            ["changes"] = EachState(state => state.Ends),
            ["meanDwellSeconds"] = EachState(state => Terminal.Finite(series.SlotSeconds / (1 - state.Stay))),
            ["geometric"] = EachState(state => state.IsGeometric),
            ["pattern"] = week?.ToJson(),
            ["assumptions"] = Texts(series.Remarks.Assumptions),
            ["warnings"] = Texts([.. series.Remarks.Warnings, .. fit.Warnings]),
        };
    }

    /// <summary>Five decimals, or as many more as keep three digits of the chance of a change.</summary>
    private static string Chance(double stay)
    {
        int firstDigitAt = stay < 1 ? -(int)Math.Floor(Math.Log10(1 - stay)) : 0;
        return stay.ToString($"F{Math.Max(LeastDecimals, firstDigitAt + 2)}", null);
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        StateSeries series = _recording.ReadStates(parsed, parsed.GetRequiredValue(_file), terminal, cancellation);
        var fit = SourceFit.Of(series);
        FittedWeek? week = fit.IsUsable ? new FittedWeek(series, fit.Source) : null;
        terminal.Report(Remarks.None.AndWarnings(fit.Warnings));
        if (parsed.GetValue(_json))
        {
            terminal.Json(ToJson(series, fit, week));
            return;
        }

        PrintChain(series, fit);
        week?.Print(terminal);
        if (fit.IsUsable)
        {
            SourceModel source = fit.Source;
            string flags = source.IsSymmetric
                ? $"--p {Chance(source.P0)}"
                : $"--p0 {Chance(source.P0)} --p1 {Chance(source.P1)}";
            terminal.Line("To plan for all of this, name the recording as a scenario's [source] trace.");
            terminal.Line($"For the plain chain alone: aoii solve {flags}");
        }
    }

    private void PrintChain(StateSeries series, SourceFit fit)
    {
        string Dwell(double stay) => stay < 1 ? Duration.Describe(series.SlotSeconds / (1 - stay)) : "for ever";
        string[] Column(Func<StateFit, string> cell) => [.. fit.States.Select(cell)];

        int gapSlots = series.States.Length - fit.Slots;
        string gaps = gapSlots > 0 ? $", and {gapSlots:N0} in gaps" : "";
        string length = Duration.Describe(fit.Slots * series.SlotSeconds);
        terminal.Line($"{fit.Slots:N0} slots of {series.SlotSeconds} s ({length}){gaps}");
        terminal.Table(
            ["", "State 0", "State 1"],
            [
                ["Share of the time", .. Column(state => SolutionOutput.Percent((double)state.Slots / fit.Slots))],
                ["Changes", .. Column(state => $"{state.Ends:N0}")],
                ["Mean dwell", .. Column(state => Dwell(state.Stay))],
                ["  95% interval", .. Column(state => $"{Dwell(state.StayLow)} to {Dwell(state.StayHigh)}")],
                ["Stay probability", .. Column(state => $"p{state.State} = {Chance(state.Stay)}")],
                ["  95% interval", .. Column(state => $"{Chance(state.StayLow)} to {Chance(state.StayHigh)}")],
            ]
        );
    }
}
