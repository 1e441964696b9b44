using Microsoft.Extensions.Time.Testing;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;

namespace StreamCal.Streaming.Tests.Catalogues;

public sealed class CatalogueTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly ListLogger log = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Models_are_added_changed_and_removed_by_changing_their_folder()
    {
        folder.Write("a/reservoir.csv", Tiny.Reservoir());
        folder.Write("b/reservoir.csv", Tiny.Reservoir());
        var catalogue = new Catalogue(folder.Root, new() { Window = 50 });

        folder.Write("a/model.json", """{"window":7}""");
        folder.Write("c/reservoir.csv", Tiny.Reservoir());
        Directory.Delete(folder.PathOf("b"), recursive: true);
        catalogue.Rescan(log);
        Assert.Equal([("a", 50), ("b", 50)], catalogue.Models.Values.Select(model => (model.Name, model.Window)));
        catalogue.Rescan(log);

        Assert.Equal([("a", 7), ("c", 50)], catalogue.Models.Values.Select(model => (model.Name, model.Window)));
    }

    [Fact]
    public void A_bad_reload_keeps_the_last_good_model_and_is_logged_once()
    {
        folder.Write("a/reservoir.csv", Tiny.Reservoir());
        var catalogue = new Catalogue(folder.Root, new());
        Model good = catalogue.Models["a"];

        folder.Write("a/model.json", """{"windw":7}""");
        Settle(catalogue);

        Assert.Same(good, catalogue.Models["a"]);
        Assert.Contains("Did you mean 'window'?", Assert.Single(log.Lines));
        Assert.Single(catalogue.Problems);
        File.Delete(folder.PathOf("a/model.json"));
        Settle(catalogue);
        Assert.Empty(catalogue.Problems);
    }

    [Fact]
    public void A_folder_of_models_that_cannot_be_read_removes_none()
    {
        folder.Write("models/a/reservoir.csv", Tiny.Reservoir());
        var catalogue = new Catalogue(folder.PathOf("models"), new());

        Directory.Delete(folder.PathOf("models"), recursive: true);
        Settle(catalogue);

        Assert.Single(catalogue.Models);
        Assert.Contains("cannot be read", catalogue.FolderProblem);
    }

    [Fact]
    public void A_swap_of_links_as_kubernetes_does_it_is_a_change()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need special rights on Windows.");
        foreach (int version in new[] { 1, 2 })
        {
            File.SetLastWriteTimeUtc(folder.Write($"..v{version}/a/reservoir.csv", Tiny.Reservoir()), DateTime.UnixEpoch);
            File.SetLastWriteTimeUtc(folder.Write($"..v{version}/a/model.json", $$"""{"window":{{version}}}"""), DateTime.UnixEpoch);
        }

        Directory.CreateSymbolicLink(folder.PathOf("..data"), "..v1");
        Directory.CreateSymbolicLink(folder.PathOf("a"), "..data/a");
        var catalogue = new Catalogue(folder.Root, new());

        Directory.Delete(folder.PathOf("..data"));
        Directory.CreateSymbolicLink(folder.PathOf("..data"), "..v2");
        Settle(catalogue);

        Assert.Equal(2, Assert.Single(catalogue.Models).Value.Window);
    }

    [Fact]
    public void Version_folders_come_and_go_and_take_the_settings_of_their_parent_unless_they_have_their_own()
    {
        folder.Write("m/model.json", """{"window":7,"score":"lac"}""");
        folder.Write("m/v1/reservoir.csv", Tiny.Reservoir());
        folder.Write("m/notes/readme.txt", "");
        var catalogue = new Catalogue(folder.Root, new());
        IEnumerable<(string, int, string)> Loaded() =>
            catalogue.Models.Values.Select(each => (each.Name, each.Window, each.Settings.Score));

        folder.Write("m/v2/reservoir.csv", Tiny.Reservoir());
        folder.Write("m/v2/model.json", """{"window":9}""");
        Settle(catalogue);
        Assert.Equal([("m@v1", 7, "lac"), ("m@v2", 9, "lac")], Loaded());

        folder.Write("m/model.json", """{"window":80}""");
        Directory.Delete(folder.PathOf("m/v2"), recursive: true);
        Settle(catalogue);
        Assert.Equal([("m@v1", 80, "aps")], Loaded());
    }

    [Theory]
    [InlineData("m", "m/reservoir.csv")]
    [InlineData("m@v2", "m/v2/reservoir.csv")]
    public void A_model_with_versions_outlasts_a_short_lack_of_its_reservoir_and_goes_after_a_long_one(string name, string reservoir)
    {
        var clock = new FakeTimeProvider();
        folder.Write("m/reservoir.csv", Tiny.Reservoir());
        folder.Write("m/v2/reservoir.csv", Tiny.Reservoir());
        var catalogue = new Catalogue(folder.Root, new(), clock);
        Model before = catalogue.Models[name];

        File.Move(folder.PathOf(reservoir), folder.PathOf("aside"));
        Settle(catalogue);
        clock.Advance(TimeSpan.FromMinutes(3));
        Settle(catalogue);
        Assert.Same(before, catalogue.Models[name]);
        Assert.Contains("The reservoir is gone", catalogue.Problems[name]);
        Assert.Single(log.Lines);

        File.Move(folder.PathOf("aside"), folder.PathOf(reservoir));
        Settle(catalogue);
        Assert.Empty(catalogue.Problems);

        File.Delete(folder.PathOf(reservoir));
        Settle(catalogue);
        clock.Advance(TimeSpan.FromMinutes(3));
        Settle(catalogue);
        Assert.Contains(name, catalogue.Models.Keys);
        clock.Advance(TimeSpan.FromMinutes(2));
        Settle(catalogue);
        Assert.NotEqual(name, Assert.Single(catalogue.Models.Keys));
        Assert.Empty(catalogue.Problems);
    }

    [Fact]
    public void A_broken_folder_beside_a_reservoir_is_reported_and_does_not_stop_the_start()
    {
        folder.Write("m/reservoir.csv", Tiny.Reservoir());
        folder.Write("m/old/reservoir.csv", "x\n1");

        var catalogue = new Catalogue(folder.Root, new());

        Assert.Equal(("m", "m@old"), (Assert.Single(catalogue.Models.Keys), Assert.Single(catalogue.Problems.Keys)));
    }

    [Fact]
    public void A_version_cannot_have_a_topic_of_its_own()
    {
        folder.Write("m/v1/reservoir.csv", Tiny.Reservoir());
        folder.Write("m/v1/model.json", """{"topic":"t"}""");

        Assert.Contains("folder above", Assert.Throws<Formats.InputException>(() => new Catalogue(folder.Root, new())).Message);
    }

    private void Settle(Catalogue catalogue) => Enumerable.Range(0, 4).ToList().ForEach(_ => catalogue.Rescan(log));
}
