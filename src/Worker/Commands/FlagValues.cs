using System.CommandLine;
using System.Globalization;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Worker.Hosting;

namespace StreamCal.Worker.Commands;

/// <summary>Reads flags with the same parsers, and so the same messages, as the settings of a model.</summary>
internal static class FlagValues
{
    public static T Read<T>(this ParseResult parsed, Option<string> flag, Func<string, T> parse, T fallback) =>
        parsed.GetValue(flag) is { } text ? Parse(flag, text, parse) : fallback;

    public static T[] ReadAll<T>(this ParseResult parsed, Option<string[]> flag, Func<string, T> parse, T fallback) =>
        parsed.GetValue(flag) is [_, ..] texts ? Array.ConvertAll(texts, text => Parse(flag, text, parse)) : [fallback];

    public static Option<string> NewUrlsFlag() => new("--urls")
    {
        Description = $"Where HTTP listens; several with semicolons (default {ServiceSettings.DefaultUrl})",
        HelpName = "url",
    };

    public static string[] Urls(string text) => Array.ConvertAll(text.Split(';', StringSplitOptions.TrimEntries), Url);

    /// <summary>A size as Kubernetes or Docker writes it: 512Mi, 2GiB, 1.5g.</summary>
    public static long Bytes(string text)
    {
        string size = text.Trim().ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        long unit = size switch { [.., 'M'] => 1L << 20, [.., 'G'] => 1L << 30, _ => 1 };
        bool isNumber = double.TryParse(unit == 1 ? size : size[..^1], CultureInfo.InvariantCulture, out double count);
        return isNumber && count * unit is >= 1 << 28 and <= 1L << 50 ? (long)(count * unit)
            : throw new InputException($"{Wording.Quote(text)} is not a size of 256MiB or more. Write one such as 2GiB.");
    }

    private static string Url(string url)
    {
        // Kestrel takes any host name but localhost to mean every address, which nobody means by a name.
        string plain = url.Replace("//*", "//0.0.0.0", StringComparison.Ordinal).Replace("//+", "//0.0.0.0", StringComparison.Ordinal);
        bool usable = Uri.TryCreate(plain, UriKind.Absolute, out Uri? parsed)
            && parsed is { Scheme: "http", PathAndQuery: "/", UserInfo: "" }
            && (parsed.HostNameType != UriHostNameType.Dns || parsed.Host == "localhost");
        return usable ? url.Replace("localhost:0", "127.0.0.1:0", StringComparison.Ordinal) : throw new InputException(
            $"{Wording.Quote(url)} is not an address to listen on. Write one such as http://0.0.0.0:8080; TLS needs a proxy.");
    }

    private static T Parse<T>(Option flag, string text, Func<string, T> parse)
    {
        try
        {
            return parse(text);
        }
        catch (InputException error)
        {
            throw error.At(flag.Name);
        }
    }
}
