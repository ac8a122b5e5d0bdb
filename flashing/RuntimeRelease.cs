using AoiiNode.PolicyTables.Boards;

namespace AoiiNode.Flashing;

/// <summary>Which release of the nanoFramework runtime each build is pinned to.</summary>
/// <remarks>
/// The libraries in packages.config fit the runtimes made from 7 April to 28 May 2026, between a change of System.Net's
/// native checksum and one of System.Device.Wifi's. Each of nf-interpreter's two pipelines counts its own releases, so
/// one number does not exist for every build.
/// </remarks>
internal static class RuntimeRelease
{
    private const string PinnedSeries = "1.16.";

    private static readonly Dictionary<string, string> SeenPublished = new()
    {
        // A user's report in nanoframework/Home names it.
        ["ESP32_REV3"] = FlashTarget.PinnedRuntime,
        // The project LostBeard/SpawnWear runs it.
        ["ESP32_S3_BLE"] = "1.16.0.563",
        // It is in a list of releases that a user has published.
        ["XIAO_ESP32C3"] = "1.16.0.602",
    };

    // The builds of azure-pipelines.yml. All others come from azure-pipelines-nightly.yml, as ESP32_REV3 does.
    private static readonly string[] CountedApart =
    [
        "ESP32_PSRAM_REV0",
        "ESP32_BLE_REV0",
        "ESP32_ETHERNET_KIT_1.2",
        "ESP32_S3_ALL",
        "ESP32_C3",
        "ESP32_C6_THREAD",
    ];

    /// <summary>The build that a board of this chip most likely gets when the user names none.</summary>
    public static string UsualBuild(Chip chip) =>
        chip.Name switch
        {
            "esp32-s3" => "ESP32_S3",
            "esp32-c3" => "ESP32_C3_REV3",
            "esp32-c6" => "ESP32_C6_THREAD",
            _ => "ESP32_REV3",
        };

    /// <summary>
    /// Whether nanoff must be told the build. For two chips it knows only the names of the series after the pinned one.
    /// </summary>
    public static bool NeedsBuildName(Chip chip, string version) =>
        chip.Name is "esp32-s3" or "esp32-c3" && version.StartsWith(PinnedSeries, StringComparison.Ordinal);

    public static string PinnedFor(string build) => SeenPublished.GetValueOrDefault(build, FlashTarget.PinnedRuntime);

    /// <summary>A warning if the pinned release is not known to exist for this build, or else null.</summary>
    public static string? UntriedWarning(string build)
    {
        if (SeenPublished.ContainsKey(build))
        {
            return null;
        }

        string outlook = CountedApart.Contains(build)
            ? "its releases are numbered apart, so that one probably does not exist"
            : "it probably exists, but has not been seen";
        return $"Runtime {PinnedFor(build)} is untried for {build}: {outlook}. "
            + "If it is missing, flashing stops before the board is erased.";
    }
}
