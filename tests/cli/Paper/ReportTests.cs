using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace AoiiNode.Cli.Tests.Paper;

public sealed partial class ReportTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("link.delivery = 0.8")]
    [InlineData("slot_s = 60\nstore = { capacitance_f = 10, empty_v = 3.4, full_v = 5 }\nharvest.mean_mw = 1")]
    public async Task InABrowserMarkupInTheNameStaysTextAndEveryChartFitsTheScreen(string keys)
    {
        const string Name = "</title><b id=\"bold\">Tür</b> &amp; <script>document.title = 1</script>";
        string scenario = _folder.Write("s.toml", $"name = '{Name}'\n{keys}\n");
        Aoii.Json("compare", scenario, "--slots", "1e4", "--report", _folder["r.html"]);

        JsonArray screens = await Browser.Inspect(
            _folder["r.html"],
            [360, 1280],
            """
            page => ({
              title: page.title,
              heading: page.querySelector("h1").textContent,
              injected: page.querySelectorAll("#bold, script").length,
              overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
              scrolling: [...page.querySelectorAll(".table")]
                .filter(table => table.scrollWidth > table.clientWidth).length,
              scales: [...page.images].map(image => image.width / image.naturalWidth),
            })
            """
        );

        Assert.Equal(2, screens.Count);
        foreach (JsonNode screen in screens)
        {
            Assert.Equal(
                (Name, Name, 0, 0),
                ((string)screen["title"], (string)screen["heading"], (int)screen["injected"], (int)screen["overflow"])
            );
            Assert.Equal(0, (int)screen["scrolling"]);
            Assert.Equal(8, screen["scales"].AsArray().Count);
            Assert.All(screen["scales"].AsArray(), scale => Assert.InRange((double)scale, 0.9, 1.1));
        }
    }

    [Fact]
    public void TheReportHasTheFiguresOfTheComparisonAndLoadsNothing()
    {
        JsonNode comparison = Aoii.Json("compare", "--slots", "1e4", "--report", _folder["r.html"]);
        string html = File.ReadAllText(_folder["r.html"]);

        Assert.All(comparison["policies"].AsArray(), policy =>
            Assert.Contains($"{(double)policy["measured"]:0.0000} &#177; {(double)policy["ci95"]:0.0000}", html)
        );
        Assert.Equal(["data"], Addresses().Matches(html).Select(address => address.Groups[1].Value).Distinct());
    }

    [Fact]
    public void TheCostOfAWrongPlanIsWhatSimulateAndSolveGiveForThatWorld()
    {
        Aoii.Json("compare", "--slots", "1e4", "--report", _folder["r.html"], "--out", _folder["t.aoii"]);
        string html = File.ReadAllText(_folder["r.html"]);

        foreach (
            string[] world in (string[][])
                [
                    ["--p", "0.85"],
                    ["--q", "0.5"],
                    ["--mu", "0.25"],
                ]
        )
        {
            double kept = (double)Aoii.Json(["simulate", _folder["t.aoii"], "--slots", "100", .. world])["predicted"];
            double anew = (double)Aoii.Json(["solve", .. world])["aoii"];
            Assert.Contains($"<td>{kept:0.0000}</td>\n<td>{anew:0.0000}</td>", html);
        }
    }

    [Fact]
    public void APhysicalScenarioGetsAReportWhosePlanPointsAreTheComparisonsOwn()
    {
        string scenario = _folder.Write(
            "s.toml",
            """
            name = "Hall <b>"
            slot_s = 60
            source = { p0 = 0.99, p1 = 0.97 }
            store = { capacitance_f = 1, empty_v = 3.4, full_v = 5 }
            cost = { wake_mj = 150, sample_mj = 200, transmit_mj = 5, sleep_mw = 0.1 }
            harvest = { mean_mw = 1.1 }
            """
        );
        JsonNode comparison = Aoii.Json("compare", scenario, "--slots", "2e5", "--report", _folder["r.html"]);
        string html = File.ReadAllText(_folder["r.html"]);

        Assert.Contains("<h1>Hall &lt;b&gt;</h1>", html);
        Assert.Contains("<th>wakes</th>", html);
        Assert.Equal(3, html.Split($"<td>{(double)comparison["policies"][0]["aoii"]:0.0000}</td>").Length - 1);
        Assert.Contains("paper's units", Aoii.Refusal("compare", scenario, "--dqn"));
    }

    [Theory]
    [InlineData("--p 0.5")]
    [InlineData("--p 1")]
    [InlineData("--p 0.2 --q 0.5 --ack-loss 0.2")]
    [InlineData("--mu 0")]
    [InlineData("--mu 1 --battery 0 --sample-cost 0 --tx-cost 0")]
    [InlineData("--p0 0.99 --p1 0.3 --mu 0.05")]
    public void AModelAtAnEdgeGetsAReportWithOnlyFiniteFigures(string flags)
    {
        Aoii.Json(["compare", .. flags.Split(' '), "--slots", "2000", "--report", _folder["r.html"]]);

        Assert.DoesNotMatch("NaN|Infinity|∞", Addresses().Replace(File.ReadAllText(_folder["r.html"]), ""));
    }

    [GeneratedRegex("(?:src|srcset|href)=\"([^:\"]*)[^\"]*\"")]
    private static partial Regex Addresses();
}
