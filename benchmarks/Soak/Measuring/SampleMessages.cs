using System.Text;

namespace StreamCal.Soak.Measuring;

/// <summary>The sample's events as messages for several models in turn, made without formatting each afresh.</summary>
internal sealed class SampleMessages
{
    private const string Opening = "{\"model\":\"";

    private readonly byte[][] heads;
    private readonly byte[][] tails;

    public SampleMessages(TempFolder folder, int models, string settings, bool byName = false)
    {
        string[] names = [.. Enumerable.Range(0, models).Select(at => $"model-{at}")];
        Array.ForEach(names, name => Landsat.AddModel(folder, name, settings));
        heads = Array.ConvertAll(names, name => Encoding.UTF8.GetBytes(Opening + name));
        tails =
        [
            .. Enumerable.Range(0, Landsat.Count)
                .Select(at => byName ? Landsat.NamedEvent(at, model: "") : Landsat.Event(at, model: ""))
                .Select(message => Encoding.UTF8.GetBytes(message[Opening.Length..])),
        ];
    }

    public byte[] At(int index) => [.. heads[index % heads.Length], .. tails[index / heads.Length % tails.Length]];
}
