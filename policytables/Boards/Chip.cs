using AoiiNode.Common;

namespace AoiiNode.PolicyTables.Boards;

/// <summary>A series of the ESP32: which pins a node may use, and the standard wiring on it.</summary>
public sealed class Chip
{
    private Chip(string name, int[] adcPins, int[] pins) => (Name, AdcPins, Pins) = (name, adcPins, pins);

    // The lists leave out the pins of the flash and of the serial port that flashing needs.
    public static Chip Esp32 { get; } =
        new("esp32", [36, 37, 38, 39, 32, 33, 34, 35], [0, 2, 4, 5, .. Span(12, 23), .. Span(25, 27), .. Span(32, 39)])
        {
            FirstInputOnlyPin = 34,
        };

    public static IReadOnlyList<Chip> All { get; } =
    [
        Esp32,
        new("esp32-s3", [.. Span(1, 10)], [.. Span(0, 21), .. Span(33, 42), .. Span(45, 48)])
        {
            Wiring = new(12, 11, 13, 14, 15, 16, 17, 3, 4),
        },
        new("esp32-c3", [.. Span(0, 4)], [.. Span(0, 10), 18, 19]) { Wiring = new(4, 6, 5, 8, 7, 10, 3, 0, 1) },
        new("esp32-c6", [.. Span(0, 6)], [.. Span(0, 15), .. Span(18, 23)])
        {
            Wiring = new(19, 18, 20, 21, 22, 3, 2, 0, 1),
        },
    ];

    public string Name { get; }

    /// <summary>The GPIO of each channel of ADC1.</summary>
    private int[] AdcPins { get; }

    private int[] Pins { get; }

    private int FirstInputOnlyPin { get; init; } = int.MaxValue;

    /// <summary>Null where the defaults of <see cref="BoardSetup"/> hold.</summary>
    private StandardWiring? Wiring { get; init; }

    /// <summary>Takes "ESP32-C3", "esp32c3" and "c3" alike.</summary>
    public static Chip Named(string name) =>
        All.FirstOrDefault(chip => Series(chip.Name) == Series(name))
        ?? throw new BadInputException(
            $"'{name}' is not a chip that the node is made for. "
                + $"Give one of {string.Join(", ", All.Select(chip => chip.Name))}."
        );

    /// <summary>The chip that a build of the runtime, such as XIAO_ESP32C3, is for.</summary>
    public static Chip OfRuntime(string target) =>
        All.Last(chip => target.Contains(Series(chip.Name), StringComparison.OrdinalIgnoreCase));

    /// <summary>The set-up with this chip's standard pins.</summary>
    public BoardSetup Wire(BoardSetup setup) =>
        Wiring is not { } pins
            ? setup
            : setup with
            {
                Nrf24 = setup.Nrf24 with
                {
                    ClockPin = pins.Clock,
                    MosiPin = pins.Mosi,
                    MisoPin = pins.Miso,
                    CsnPin = pins.Csn,
                    CePin = pins.Ce,
                },
                Sensor = setup.Sensor with { PowerPin = pins.SensorPower, Pin = pins.Sensor },
                StoreAdcChannel = pins.StoreChannel,
                Panel = setup.Panel is null ? null : setup.Panel with { AdcChannel = pins.PanelChannel },
            };

    /// <summary>
    /// Refuses a pin that the chip lacks or needs for itself, and an ADC channel on a pin that is taken.
    /// </summary>
    public void CheckNode(BoardSetup setup)
    {
        List<PinUse> uses =
            setup.Radio == RadioKind.Nrf24 || setup.Sleep == SleepMode.Deep ? RadioPins(setup.Nrf24) : [];
        uses.Add(new("the sensor's power", setup.Sensor.PowerPin, IsOutput: true));
        uses.Add(
            setup.Sensor.AdcChannel is null
                ? new("the sensor's output", setup.Sensor.Pin)
                : Channel("the sensor", setup.Sensor.AdcChannel)
        );
        uses.Add(new("the watchdog's DONE", setup.Watchdog?.DonePin, IsOutput: true));
        uses.Add(Channel("the store", setup.StoreAdcChannel));
        uses.Add(Channel("the panel", setup.Panel?.AdcChannel));
        Check(uses);
    }

    public void CheckGateway(GatewaySetup setup) =>
        Check([
            .. RadioPins(setup.Nrf24),
            new("the serial line's TX", setup.TxPin, IsOutput: true),
            new("the serial line's RX", setup.RxPin),
        ]);

    /// <summary>The GPIO of a channel that <see cref="CheckNode"/> has passed.</summary>
    internal int PinOfChannel(int adcChannel) => AdcPins[adcChannel];

    private static string Series(string name) =>
        string.Concat(name.Where(char.IsLetterOrDigit))
            .Replace("esp32", "", StringComparison.OrdinalIgnoreCase)
            .ToLowerInvariant();

    private static IEnumerable<int> Span(int first, int last) => Enumerable.Range(first, last - first + 1);

    private static List<PinUse> RadioPins(Nrf24Setup radio) =>
        [
            new("the radio's clock", radio.ClockPin, IsOutput: true),
            new("the radio's MOSI", radio.MosiPin, IsOutput: true),
            new("the radio's MISO", radio.MisoPin),
            new("the radio's CSN", radio.CsnPin, IsOutput: true),
            new("the radio's CE", radio.CePin, IsOutput: true),
        ];

    private PinUse Channel(string part, int? channel) =>
        channel is null || (channel >= 0 && channel < AdcPins.Length)
            ? new($"{part}'s ADC channel {channel}", channel is null ? null : AdcPins[channel.Value])
            : throw new BadInputException(
                $"An {Name} has no ADC channel {channel} for {part}. Give a channel, not a GPIO: "
                    + $"0 to {AdcPins.Length - 1} are GPIO {string.Join(", ", AdcPins)}."
            );

    private void Check(IEnumerable<PinUse> uses)
    {
        var users = new Dictionary<int, string>();
        foreach (PinUse use in uses)
        {
            if (use.Pin is not int pin)
            {
                continue;
            }

            int[] fit = [.. Pins.Where(candidate => !use.IsOutput || candidate < FirstInputOnlyPin)];
            if (!fit.Contains(pin))
            {
                throw new BadInputException(
                    $"On an {Name}, GPIO {pin} cannot be {use.Name}. "
                        + $"Name the right chip, or use one of {string.Join(", ", fit)}."
                );
            }

            if (!users.TryAdd(pin, use.Name))
            {
                throw new BadInputException($"GPIO {pin} is both {users[pin]} and {use.Name}. Give each its own.");
            }
        }
    }

    private sealed record PinUse(string Name, int? Pin, bool IsOutput = false);

    private sealed record StandardWiring(
        int Clock,
        int Mosi,
        int Miso,
        int Csn,
        int Ce,
        int SensorPower,
        int Sensor,
        int StoreChannel,
        int PanelChannel
    );
}
