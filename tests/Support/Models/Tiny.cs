using System.Text;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using StreamCal.Models.Loading;

namespace StreamCal.Tests.Support;

/// <summary>A model of two features and two classes, and its messages.</summary>
internal static partial class Tiny
{
    public static string Reservoir(string features = "x,y") =>
        $"{features},p_a,p_b,label\n" + string.Concat(
            Enumerable.Range(0, 120).Select(at => $"{at},{at % 7},{(at % 3 == 0 ? "0.3,0.7" : "0.8,0.2")},{"ab"[at % 2]}\n"));

    public static Model Model(string settings = "{}", string features = "x,y", string name = "tiny")
    {
        using var file = new InputFile("reservoir.csv", new MemoryStream(Encoding.UTF8.GetBytes(Reservoir(features))));
        return StreamCal.Models.Loading.Model.Read(name, file, ModelJson.Parse(settings, new()));
    }

    public static string Event(int at, string more = "") =>
        $$"""{{{more}}"features":[{{at % 120}},{{at % 7}}],"probabilities":{{0.05 + (at * 37 % 90 / 100.0)}}}""";
}
