using AoiiNode.Cli.Charts;
using AoiiNode.Cli.Studies;
using AoiiNode.Cli.Support;
using AoiiNode.HostSim.Insight;
using static AoiiNode.Cli.Support.SolutionOutput;

namespace AoiiNode.Cli.Reports;

/// <summary>Lays a comparison out as one HTML file that loads nothing and runs no script.</summary>
/// <param name="name">The scenario's name as the user wrote it; it may be empty.</param>
internal sealed class ReportPage(string name, Comparison comparison)
{
    // In pixels.
    private const int BarHeight = 34;
    private const int AxisHeight = 60;
    private const int MapHeight = 280;
    private const int TimelineHeight = 460;
    private const int CurveHeight = 290;

    private const string WhatAoiiIs =
        "AoII, the Age of Incorrect Information, is 0 while the monitor is right, and otherwise the slots since "
        + "the source last had the value that the monitor shows. Lower is better.";

    private const string WhatTheFiguresAre =
        "Whiskers and ± are 95% confidence intervals. A lead is the share by which the lower of two AoIIs lies "
        + "below the higher, and is negative where the optimal table is behind.";

    private const string SeeTable = "the table below has the figures.";

    private readonly IReadOnlyList<ComparedPolicy> _policies = comparison.Policies;
    private readonly ReportFigures _figures = comparison.Illustrate();

    private int BarsHeight => AxisHeight + (BarHeight * _policies.Count);

    public string ToHtml()
    {
        string title = string.IsNullOrWhiteSpace(name) ? "Policies compared" : Terminal.Printable(name);
        string[] body =
        [
            Html.Text("h1", title),
            Html.Text("strong", comparison.Verdict()),
            Html.Facts(comparison.Details.Headline),
            Html.Text("p", WhatAoiiIs),
            .. _figures.Setting.Select(line => Html.Text("small", line)),
            .. SideBySide(),
            .. _figures.MapSections.SelectMany(Maps),
            .. Timeline(),
            .. Energy(),
            .. Departures(),
        ];
        const string NothingFromOutside = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
        return $"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{NothingFromOutside}">
            {Html.Text("title", title)}<style>
            {Style()}</style>
            <main>
            {string.Concat(body)}</main>
            </html>

            """;
    }

    private static string Style()
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }

    private static string MeaningOf(ComparedPolicy policy) =>
        policy switch
        {
            { Rule: string rule } => "samples " + rule,
            { Name: "optimal" } => "the table planned for the least AoII",
            { Name: "aoi" } => "planned for the least plain age",
            { Name: "greedy" } => "samples whenever it can pay",
            { Name: "periodic" } => "samples at the best fixed period",
            { Name: "battery-rule" } => "waits longer as the battery empties",
            _ => "the paper's deep Q-network",
        };

    private static IEnumerable<string> Maps(MapSection section) =>
        [
            Html.Text("h2", section.Heading),
            Html.Text("p", section.Caption),
            Html.Key(section.Key),
            Html.Row(section.Maps.Select(map => Html.SmallChart(map, MapHeight, $"Heat map: {map.Title}."))),
        ];

    private IEnumerable<string> SideBySide()
    {
        bool anyExact = _policies.Any(policy => policy.Exact is not null);
        string[] IfExact(string cell) => anyExact ? [cell] : [];
        string[] AoiiRow(ComparedPolicy policy) =>
            [
                policy.Name,
                policy.Score.Aoii.ToString(),
                .. IfExact($"{policy.Exact:0.0000}"),
                policy == _policies[0] ? "" : LeadCell(_policies[0].Aoii, policy.Aoii),
            ];
        string[] ErrorRow(ComparedPolicy policy) =>
            [policy.Name, Percent(policy.Score.WrongShare), Percent(policy.Score.MissedShare)];

        var bars = new BarChart([.. _policies.Select(policy => (policy.Name, policy.Score.Aoii))]);
        string aoii = Html.Table(["Policy", "Measured AoII", .. IfExact("Exact"), "Lead"], _policies.Select(AoiiRow));
        string errors = Html.Table(["Policy", "Time wrong", "Episodes missed"], _policies.Select(ErrorRow));
        return
        [
            Html.Text("h2", "The policies side by side"),
            Html.Text("p", $"{WhatTheFiguresAre} {_figures.Method}"),
            Html.WideChart(bars, BarsHeight, $"Bars of each policy's average AoII; {SeeTable}"),
            Html.Row([aoii, errors]),
            .. _policies.Select(policy => Html.Text("small", $"{policy.Name}: {MeaningOf(policy)}")),
        ];
    }

    private IEnumerable<string> Timeline() =>
        [
            Html.Text("h2", "A stretch of time"),
            Html.Text(
                "p",
                "The firmware's controller running the optimal table. "
                    + "The bottom lane marks each sample, and each packet that arrived or was lost."
            ),
            Html.Key([("the monitor's estimate is wrong", TimelineChart.Wrong)]),
            Html.WideChart(
                _figures.Timeline,
                TimelineHeight,
                "The source, the monitor's estimate, the stored energy and the node's actions over time."
            ),
        ];

    private IEnumerable<string> Energy()
    {
        IReadOnlyList<EnergyUse> uses = _figures.Energy;
        string[] Row(ComparedPolicy policy, int index) =>
            [policy.Name, .. uses.Select(use => Percent(use.Shares[index]))];
        var chart = new ShareChart(_policies.Select(policy => policy.Name), uses);
        return
        [
            Html.Text("h2", "Where the energy goes"),
            Html.Key(uses.Select(use => (use.Name, use.Colour))),
            Html.WideChart(chart, BarsHeight, $"Stacked bars of each policy's use of energy; {SeeTable}"),
            Html.Table(["Policy", .. uses.Select(use => use.Name)], _policies.Select(Row)),
        ];
    }

    private IEnumerable<string> Departures() =>
        [
            Html.Text("h2", "If the world differs from the plan"),
            Html.Text("p", _figures.DeparturesCaption + " The upright dashed line is the plan."),
            Html.Row(_figures.Departures.GroupBy(departure => departure.Surprise).Select(Departures)),
        ];

    private string Departures(IGrouping<Surprise, Departure> worlds)
    {
        (string title, string axis, string column) = worlds.Key switch
        {
            Surprise.Source => ("The source (p)", "length of a state (times the plan's)", "Length"),
            Surprise.Link => ("The link (q)", "q, the chance of delivery (per packet)", "q"),
            _ => ("The harvest", "harvest (times the plan's)", "Harvest"),
        };
        Curve[] curves =
        [
            new("this table", [.. worlds.Select(world => (world.Value, world.Table))]),
            new(_figures.HeldAgainst, [.. worlds.Select(world => (world.Value, world.Other))]),
        ];
        string[] Row(Departure world) =>
            [
                (worlds.Key == Surprise.Link ? "" : "× ") + $"{world.Value:G3}",
                $"{world.Table.Mean:0.0000}",
                $"{world.Other.Mean:0.0000}",
                LeadCell(world.Table.Mean, world.Other.Mean),
            ];

        var chart = new LineChart(axis, curves) { Title = title, Planned = worlds.First(world => world.IsPlan).Value };
        return Html.SmallChart(chart, CurveHeight, $"{title}: {SeeTable}")
            + Html.Table([column, "this table", _figures.HeldAgainst, "lead"], worlds.Select(Row));
    }
}
