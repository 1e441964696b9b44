using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace StreamCal.Worker.Http;

/// <summary>
/// Who may post events. With a token, whoever has it. Without, only programs on this machine, and only if the worker listens
/// nowhere else: behind a sidecar proxy every caller seems to be on loopback.
/// </summary>
internal sealed class WriteGuard(string? token, IReadOnlyList<string> urls)
{
    public const string TokenVariable = "STREAMCAL_TOKEN";

    private readonly bool listensOnLoopback = urls.All(url => IsLoopback(BindingAddress.Parse(url).Host));

    /// <exception cref="BadHttpRequestException">The caller may not write.</exception>
    public void Check(HttpContext context)
    {
        HttpRequest request = context.Request;
        if (token is not null && !CryptographicOperations.FixedTimeEquals(Hash(Offered($"{request.Headers.Authorization}")), Hash(token)))
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            throw new BadHttpRequestException("The token is missing or wrong. Send the header 'Authorization: Bearer <token>'.", 401);
        }

        // A page in a browser can reach loopback too. It gives itself away by its Origin, or by a Host of its own.
        bool isLocalProgram = listensOnLoopback && IsLoopback(request.Host.Host) && request.Headers.Origin.Count == 0;
        if (token is null && !isLocalProgram)
        {
            throw new BadHttpRequestException(
                "Off loopback or from a web page, writing needs a token. "
                    + $"Set {TokenVariable} on the worker, and send it as a bearer token.",
                403);
        }
    }

    private static bool IsLoopback(string host) =>
        host == "localhost" || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    // A sender that can be given only a URL, such as KServe's logger, puts the token there as a password.
    private static string Offered(string header) => header.Split(' ', 2, StringSplitOptions.TrimEntries) switch
    {
        [var scheme, var value] when scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) => value,
        ["Basic", var value] when System.Buffers.Text.Base64.IsValid(value) =>
            Encoding.UTF8.GetString(Convert.FromBase64String(value)).Split(':', 2)[^1],
        _ => "",
    };
}
