using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Mono.Cecil;

namespace AoiiNode.Firmware.Tests.Toolchain;

public class FirmwareBuildTests
{
    private static readonly string[] Projects = ["firmware/Core", "firmware/Node", "firmware/Gateway", "tests/device"];

    [Fact]
    public void TheCoreNeedsOnlyMscorlibAndKeepsEveryRule()
    {
        ModuleDefinition core = NanoCompiler.Inspect(NanoCompiler.Core);
        Assert.Equal(
            NanoCompiler.Inspect(NanoCompiler.Mscorlib).Assembly.FullName,
            Assert.Single(core.AssemblyReferences).FullName
        );
        AssertNone(DeviceRules.Check(core).Concat(CoreRules.Check(core)));
    }

    [Theory]
    [InlineData("Node")]
    [InlineData("Gateway")]
    public void TheApplicationCompilesForTheBoardAndKeepsEveryRule(string application)
    {
        IEnumerable<SyntaxTree> sources = Sources($"firmware/{application}")
            .Concat(Sources("firmware/Drivers"))
            .Select(path => NanoCompiler.Parse(File.ReadAllText(path), path));
        byte[][] references = [NanoCompiler.Core, StandInLibraries.Assembly];
        byte[] compiled = NanoCompiler.Compile(application, sources, OutputKind.ConsoleApplication, references);
        AssertNone(DeviceRules.Check(NanoCompiler.Inspect(compiled, references)));
    }

    [Fact]
    public void NoFirmwareLiesOutsideTheProjectsOrDiffersBetweenRuntimes()
    {
        string[] compiled = [.. Projects.Append("firmware/Drivers").SelectMany(Sources)];
        Assert.Empty(Sources("firmware").Except(compiled));
        Assert.All(compiled, path => Assert.DoesNotMatch(@"(?m)^\s*#if", File.ReadAllText(path)));
    }

    [Fact]
    public void TheProjectsReferToThePackagesThatTheyRestoreAndAgreeOnVersions()
    {
        var versions = new Dictionary<string, string>
        {
            ["nanoFramework.CoreLibrary"] = NanoCompiler
                .Inspect(NanoCompiler.Mscorlib)
                .Assembly.Name.Version.ToString(3),
        };
        foreach (string folder in Projects.Select(Repo.File))
        {
            Dictionary<string, string> packages = XDocument
                .Load(Path.Combine(folder, "packages.config"))
                .Descendants("package")
                .ToDictionary(
                    package => (string)package.Attribute("id"),
                    package => (string)package.Attribute("version")
                );
            IEnumerable<string> referenced = XDocument
                .Load(Directory.GetFiles(folder, "*.nfproj").Single())
                .Descendants()
                .Where(element => element.Name.LocalName == "HintPath")
                .Select(hint => hint.Value.Split('\\')[^3]);

            Assert.Equal(
                packages.Select(package => $"{package.Key}.{package.Value}").Order(),
                referenced.Distinct().Order()
            );
            Assert.All(packages, package =>
                Assert.True(
                    versions.TryAdd(package.Key, package.Value) || versions[package.Key] == package.Value,
                    $"{folder}: {package}"
                )
            );
        }
    }

    private static IEnumerable<string> Sources(string folder) =>
        Directory
            .EnumerateFiles(Repo.File(folder), "*.cs", SearchOption.AllDirectories)
            .Select(Path.GetFullPath)
            .Where(path =>
                !Path.GetRelativePath(Repo.Root, path)
                    .Split(Path.DirectorySeparatorChar)
                    .Any(part => part is "bin" or "obj")
            );

    private static void AssertNone(IEnumerable<Violation> violations)
    {
        string report = string.Join('\n', violations.Select(found => $"{found.Rule}: {found.Where}"));
        Assert.True(report.Length == 0, $"DeviceRules.cs and CoreRules.cs explain these rules.\n{report}");
    }
}
