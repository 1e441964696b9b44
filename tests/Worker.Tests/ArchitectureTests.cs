using System.Text.RegularExpressions;

namespace StreamCal.Worker.Tests;

/// <summary>Reads the source, since public types keep one namespace whatever folder they are in.</summary>
public partial class ArchitectureTests
{
    public static TheoryData<string> Projects => [.. Directory.GetDirectories(Repository.PathOf("src")).Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Projects))]
    public void Folders_depend_one_way(string project) => Assert.Null(FindCycle(SourcesOf(project)));

    [Fact]
    public void A_cycle_is_found_and_named()
    {
        SourceFile[] files =
        [
            new("A", "namespace P.A;\ninternal sealed class First(P.B.Second next);"),
            new("B", "using P.C;\nnamespace P.B;\ninternal sealed class Second { Third Next; }"),
            new("C", "using P.A;\nnamespace P.C;\ninternal sealed record Third(First Next);"),
        ];

        Assert.Equal("A (Second) → B (Third) → C (First) → A", FindCycle(files));
        Assert.Null(FindCycle([files[0], files[1], new("C", "using P.A;\nnamespace P.C;\n// First\ninternal sealed record Third;")]));
    }

    [Theory]
    [InlineData("Models", "Confluent.Kafka Microsoft.AspNetCore Spectre")]
    [InlineData("Evaluation", "Confluent.Kafka Microsoft.AspNetCore Spectre")]
    [InlineData("Streaming", "Microsoft.AspNetCore Prometheus Spectre System.CommandLine System.Console StreamCal.Evaluation")]
    public void A_project_uses_nothing_that_is_not_its_job(string project, string forbidden) => Assert.DoesNotContain(
        System.Reflection.Assembly.Load($"StreamCal.{project}").GetReferencedAssemblies(),
        used => forbidden.Split(' ').Any(name => used.Name.StartsWith(name, StringComparison.Ordinal)));

    private static SourceFile[] SourcesOf(string project)
    {
        string root = Repository.PathOf($"src/{project}");
        return [.. Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories).Select(path => new SourceFile(
            Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar) is [var folder, _, ..] ? folder : "the root",
            File.ReadAllText(path)))];
    }

    /// <summary>A cycle of folders, with a type by which each uses the next. Null if there is none.</summary>
    private static string FindCycle(SourceFile[] files)
    {
        ILookup<string, (string Folder, string Type)> uses = files
            .SelectMany(user => files.Where(other => other.Folder != user.Folder)
                .SelectMany(other => other.Types.Where(type => user.Uses(type, other.Namespace)), (other, type) => (user, other, type)))
            .DistinctBy(use => (use.user.Folder, use.other.Folder))
            .ToLookup(use => use.user.Folder, use => (use.other.Folder, use.type));

        string Walk(string start, string folder, string[] seen) => uses[folder]
            .Select(use => (use.Type, Onward: use.Folder == start ? start
                : seen.Contains(use.Folder) ? null : Walk(start, use.Folder, [.. seen, use.Folder])))
            .Where(step => step.Onward is not null)
            .Select(step => $"{folder} ({step.Type}) → {step.Onward}")
            .FirstOrDefault();

        return uses.Select(each => Walk(each.Key, each.Key, [])).FirstOrDefault(cycle => cycle is not null);
    }

    [GeneratedRegex(@"(?m)^(?:internal|public) (?:\w+ )*?(?:class|struct|interface|enum|record(?: struct)?) (\w+)")]
    private static partial Regex TypeDeclaration();

    // Comments, and strings but for those that are interpolated.
    [GeneratedRegex("""(?m)^\s*//.*$|(?<!\$)"(?:[^"\\\n]|\\.)*"|(?<=")\s*//.*$""")]
    private static partial Regex NotCode();

    private sealed class SourceFile(string folder, string text)
    {
        private readonly string code = NotCode().Replace(text, "");

        public string Folder { get; } = folder;

        public string Namespace { get; } = Regex.Match(text, @"namespace ([\w.]+);").Groups[1].Value;

        public string[] Types { get; } = [.. TypeDeclaration().Matches(text).Select(match => match.Groups[1].Value)];

        /// <summary>A name that follows a dot, or that is being declared or set, is a member and not the type.</summary>
        public bool Uses(string type, string inNamespace)
        {
            if (!code.Contains(type))
            {
                return false;
            }

            bool seesNamespace = code.Contains($"using {inNamespace};")
                || $"{Namespace}.".StartsWith($"{inNamespace}.", StringComparison.Ordinal);
            return (seesNamespace && !Types.Contains(type) && Regex.IsMatch(code, $@"(?<![.\w]){type}\b(?! *(=|:[^:]|\{{ get))"))
                || Regex.IsMatch(code, $@"\b{inNamespace.Split('.')[^1]}\.{type}\b");
        }
    }
}
