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

    private void Settle(Catalogue catalogue) => Enumerable.Range(0, 4).ToList().ForEach(_ => catalogue.Rescan(log));
}
