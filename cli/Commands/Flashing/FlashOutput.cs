using System.Text.Json;
using System.Text.Json.Nodes;
using AoiiNode.Cli.Support;
using AoiiNode.Flashing;
using AoiiNode.Monitoring.Nodes;
using AoiiNode.PolicyTables.Boards;

namespace AoiiNode.Cli.Commands.Flashing;

/// <summary>Shows a flashing, planned or done. Nothing here may print a key or a password.</summary>
internal sealed record FlashOutput(FlashJob Job, FlashPlan Plan, bool IsDryRun)
{
    private NodeRecord? Node => Job.Node;

    private BoardSetup Setup => Job.Setup;

    // A dry run does not store the address that it drew for a new folder.
    private string? RadioAddress =>
        IsDryRun && Job.IsFirstOfFolder ? null : RadioAddressFile.Format(Setup.Nrf24.Address);

    public JsonObject ToJson() =>
        new()
        {
            ["dryRun"] = IsDryRun,
            ["role"] = Node is null ? "gateway" : "node",
            ["id"] = Node?.Id,
            ["name"] = Node?.Name,
            ["chip"] = Job.Chip.Name,
            ["radio"] = Setup.Radio == RadioKind.Wifi ? "wifi" : "nrf24",
            ["radioAddress"] = RadioAddress,
            ["image"] = Plan.Image,
            ["buildsImage"] = Job.MustBuildImage,
            ["files"] = new JsonArray([
                .. Plan.Files.Select(file => new JsonObject
                {
                    ["path"] = file.Path,
                    ["bytes"] = file.Bytes.Length,
                    ["secret"] = file.IsSecret,
                }),
            ]),
            ["commands"] = JsonSerializer.SerializeToNode(Plan.Commands),
            ["obstacles"] = JsonSerializer.SerializeToNode(Plan.Obstacles),
        };

    public void Print(Terminal terminal)
    {
        if (IsDryRun)
        {
            PrintPlan(terminal);
        }

        // Last, so that the pins stay on the screen.
        terminal.Facts([.. Facts()]);
        terminal.Line();
        terminal.Paragraph(IsDryRun ? "This was a dry run: nothing was written, on the board or here." : NextStep());
    }

    private void PrintPlan(Terminal terminal)
    {
        terminal.Line("Files for the board, kept meanwhile in a folder that only you can read:");
        terminal.Facts([
            .. Plan.Files.Select(file =>
                ("  " + file.Path, $"{file.Bytes.Length:N0} bytes{(file.IsSecret ? ", secret" : "")}")
            ),
        ]);
        terminal.Line();
        terminal.Line("deploy.json:");
        terminal.Json(Plan.Manifest);
        terminal.Line();
        terminal.Line("Commands:");
        foreach (string[] command in Plan.Commands)
        {
            terminal.CommandLine(command);
        }

        terminal.Line();
    }

    private string NextStep()
    {
        if (Node is null)
        {
            return "The gateway is flashed. "
                + "Listen with 'aoii monitor --serial PORT', on the port of its serial adapter.";
        }

        string listen =
            Setup.Radio == RadioKind.Wifi
                ? $"'aoii monitor --udp 0.0.0.0:{Setup.Wifi.MonitorPort}'"
                : "'aoii monitor --serial PORT', on the port of the gateway's serial adapter";
        return $"The node is flashed. Listen with {listen}.";
    }

    private IEnumerable<(string, string)> Facts()
    {
        IEnumerable<(string, string)> board = Node is null ? GatewayFacts() : NodeFacts(Node);
        return board.Append(("Image", IsDryRun && Job.MustBuildImage ? $"{Plan.Image}, to be built" : Plan.Image));
    }

    private IEnumerable<(string, string)> GatewayFacts()
    {
        yield return ("Gateway", $"an {Job.Chip.Name}");
        foreach ((string, string) fact in RadioFacts())
        {
            yield return fact;
        }

        yield return ("Serial", $"GPIO {Setup.Sensor.PowerPin} TX, {Setup.Sensor.Pin} RX");
    }

    private IEnumerable<(string, string)> NodeFacts(NodeRecord node)
    {
        string history = node.Keys.Count > 1 ? "flashed before" : "new";
        yield return ("Node", $"{node.Name} (id {node.Id}, {history}) on an {Job.Chip.Name}");
        foreach ((string, string) fact in RadioFacts())
        {
            yield return fact;
        }

        yield return ("Sensor", Sensor());
        yield return ("Store", Store());
        if (Setup.Panel is { } panel)
        {
            string scale = $"{panel.DarkMillivolts} mV in the dark, {panel.MilliwattsPerVolt:G4} mW a volt";
            yield return ("Panel", $"{AnalogInput(panel.AdcChannel)}, {scale}");
        }

        if (Setup.Watchdog is { } watchdog)
        {
            yield return ("Watchdog", $"GPIO {watchdog.DonePin} DONE, an interval of {watchdog.IntervalSeconds:G6} s");
        }

        string sleep = Setup.Sleep == SleepMode.Deep ? "deep" : "light";
        yield return ("Slot", $"{Setup.SlotSeconds:G6} s, {sleep} sleep");
        yield return ("Key", $"fresh, kept in {Job.Data.RegistryFile}");
    }

    private (string, string)[] RadioFacts()
    {
        if (Setup.Radio == RadioKind.Wifi)
        {
            return [("Radio", $"Wi-Fi {Setup.Wifi}")];
        }

        Nrf24Setup radio = Setup.Nrf24;
        string pins =
            $"GPIO {radio.ClockPin} clock, {radio.MosiPin} MOSI, {radio.MisoPin} MISO, "
            + $"{radio.CsnPin} CSN, {radio.CePin} CE";
        string address = RadioAddress is null ? "the first flashing draws an address" : $"address {RadioAddress}";
        return [("Radio", $"nRF24 on channel {radio.Channel}, {address}"), ("", pins)];
    }

    private string AnalogInput(int channel) => $"GPIO {Job.Chip.PinOfChannel(channel)} (ADC channel {channel})";

    private string Sensor()
    {
        SensorSetup sensor = Setup.Sensor;
        string input = sensor.AdcChannel is int channel ? AnalogInput(channel) : $"GPIO {sensor.Pin}";
        return sensor.PowerPin is int power ? $"{input}, powered by GPIO {power}" : input;
    }

    private string Store()
    {
        if (Setup.StoreAdcChannel is not int channel)
        {
            return "none; it counts as full";
        }

        var store = Setup.Store;
        return $"{store.CapacitanceFarads:G4} F from {store.EmptyVolts:G4} to {store.FullVolts:G4} V, "
            + $"divided by {Setup.StoreDivider:G4} into {AnalogInput(channel)}";
    }
}
