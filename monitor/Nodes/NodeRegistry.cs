using System.Collections.Immutable;
using System.Security.Cryptography;
using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.Monitoring.Receiving;

namespace AoiiNode.Monitoring.Nodes;

/// <summary>
/// The enrolled nodes and their keys. It is immutable: changes give a new registry, and <see cref="Update"/> stores
/// one.
/// </summary>
/// <param name="Installation">Keeps these nodes apart from another monitor's in one Home Assistant.</param>
/// <param name="LastId">The highest id ever given, so that a new node never inherits a removed one's history.</param>
public sealed record NodeRegistry(string Installation, int LastId, ImmutableList<NodeRecord> Nodes)
{
    public const int MaxNameLength = 64;

    /// <summary>The fingerprints of keys that were replaced or removed, which no import may bring back.</summary>
    internal ImmutableHashSet<string> RetiredKeys { get; init; } = [];

    public static NodeRegistry Empty() => new(RandomNumberGenerator.GetHexString(8, lowercase: true), 0, []);

    /// <summary>The folder's registry, or an empty one. Writes nothing.</summary>
    public static NodeRegistry Load(DataFolder folder) =>
        Path.Exists(folder.RegistryFile) ? RegistryFile.Read(folder.RegistryFile) : Empty();

    /// <summary>Reads, changes and stores the registry as one step, safely beside other processes.</summary>
    public static NodeRegistry Update(DataFolder folder, Func<NodeRegistry, NodeRegistry> change)
    {
        using IDisposable held = folder.TryLock("nodes", TimeSpan.FromSeconds(10))
            ?? throw new IOException(
                $"Another aoii command keeps '{folder.RegistryFile}' locked. Let it finish and try again."
            );
        NodeRegistry changed = change(Load(folder));

        // A registry without a radio address would mark the folder as one from before addresses were chosen.
        RadioAddressFile.CreateIfNew(folder, RadioAddressFile.RandomAddress());
        RegistryFile.Write(folder.RegistryFile, changed);
        return changed;
    }

    /// <summary>Stores <see cref="WithEnrolled"/>. Call it before the board is touched.</summary>
    public static NodeRecord Enroll(DataFolder folder, string? name, double slotSeconds, double heartbeatSeconds)
    {
        NodeRecord? enrolled = null;
        Update(folder, registry => registry.WithEnrolled(name, slotSeconds, heartbeatSeconds, out enrolled));
        return enrolled!;
    }

    /// <summary>Names are compared without regard to case.</summary>
    public NodeRecord? Find(string name) =>
        Nodes.Find(node => node.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// Gives the named node a fresh key beside its old ones. An unknown name, or none, makes a new node.
    /// </summary>
    public NodeRegistry WithEnrolled(string? name, double slotSeconds, double heartbeatSeconds, out NodeRecord enrolled)
    {
        if (name is not null && Find(name) is { } known)
        {
            enrolled = known with
            {
                Keys = [NodeKey.Fresh(), .. known.Keys],
                SlotSeconds = slotSeconds,
                HeartbeatSeconds = heartbeatSeconds,
            };
            return this with { Nodes = Nodes.Replace(known, enrolled) };
        }

        if (LastId >= Envelope.MaxNodeId)
        {
            throw new BadInputException(
                $"All {Envelope.MaxNodeId:N0} node ids have been given out. "
                    + "Use a known node's name, or another data folder."
            );
        }

        int id = LastId + 1;
        name ??= Enumerable
            .Range(id, Nodes.Count + 1)
            .Select(number => $"node-{number}")
            .First(unused => Find(unused) is null);
        enrolled = new NodeRecord(id, CheckedName(name), [NodeKey.Fresh()], slotSeconds, heartbeatSeconds);
        return this with { LastId = id, Nodes = Nodes.Add(enrolled) };
    }

    public NodeRegistry Without(string name)
    {
        NodeRecord node = Get(name);
        return this with { Nodes = Nodes.Remove(node), RetiredKeys = RetiredKeys.Union(node.Fingerprints) };
    }

    public NodeRegistry WithName(string name, string newName)
    {
        NodeRecord node = Get(name);
        if (Find(newName) is { } namesake && namesake != node)
        {
            throw new BadInputException($"Another node is already called '{newName}'. Choose another name.");
        }

        return this with
        {
            Nodes = Nodes.Replace(node, node with { Name = CheckedName(newName) }),
        };
    }

    /// <param name="deviceClass">One of <see cref="DeviceClasses.Names"/>.</param>
    public NodeRegistry WithDeviceClass(string name, string deviceClass)
    {
        NodeRecord node = Get(name);
        return this with { Nodes = Nodes.Replace(node, node with { DeviceClass = DeviceClasses.Parse(deviceClass) }) };
    }

    /// <summary>Drops each key that is older than the one under which its node was heard.</summary>
    internal NodeRegistry WithOlderKeysRetired(IEnumerable<NodeState> heard)
    {
        HashSet<string> inUse = [.. heard.Select(state => state.KeyFingerprint)];
        List<NodeRecord> nodes = [];
        List<string> retired = [];
        foreach (NodeRecord node in Nodes)
        {
            int inUseAt = node.Fingerprints.ToList().FindIndex(inUse.Contains);
            int kept = inUseAt < 0 ? node.Keys.Count : inUseAt + 1;
            nodes.Add(node with { Keys = [.. node.Keys.Take(kept)] });
            retired.AddRange(node.Fingerprints.Skip(kept));
        }

        return this with
        {
            Nodes = [.. nodes],
            RetiredKeys = RetiredKeys.Union(retired),
        };
    }

    internal ILookup<string, NodeKey> KeysByFingerprint() =>
        Nodes.SelectMany(node => node.Keys).ToLookup(key => key.Fingerprint);

    internal static string CheckedName(string name)
    {
        string trimmed = name.Trim();
        if (trimmed.Length is 0 or > MaxNameLength || trimmed.Any(char.IsControl))
        {
            throw new BadInputException(
                $"A node's name takes 1 to {MaxNameLength} characters on one line. Choose another, such as 'hall'."
            );
        }

        return trimmed;
    }

    /// <summary>The named node, or a refusal that suggests the nearest name.</summary>
    internal NodeRecord Get(string name)
    {
        if (Find(name) is { } node)
        {
            return node;
        }

        if (Nodes.IsEmpty)
        {
            throw new BadInputException(
                $"There is no node called '{name}', nor any other. Make one with 'aoii flash', or check --data."
            );
        }

        string nearest = Spelling.Nearest(name, Nodes.Select(other => other.Name));
        throw new BadInputException($"There is no node called '{name}'. Did you mean '{nearest}'?");
    }
}
