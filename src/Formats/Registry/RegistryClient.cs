using System.Net;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Confluent.SchemaRegistry;
using StreamCal.Core;

namespace StreamCal.Formats.Registry;

/// <summary>
/// Asks the registry for schemas. Its errors are in its own words, since a server's or a library's could repeat a secret.
/// </summary>
internal sealed class RegistryClient : IDisposable
{
    private const int TimeoutMilliseconds = 10_000, MaxReferences = 100;

    private readonly CachedSchemaRegistryClient client;
    private readonly string address;

    public RegistryClient(RegistrySettings settings)
    {
        Uri[] urls = Array.ConvertAll(settings.Url.Split(',', StringSplitOptions.TrimEntries), ParseUrl);
        const UriComponents WithoutSecrets = UriComponents.SchemeAndServer | UriComponents.Path;
        address = string.Join(',', urls.Select(url => url.GetComponents(WithoutSecrets, UriFormat.UriEscaped)));

        // The caller retries. The client counts its first try among the retries, and makes none at 0.
        var config = new SchemaRegistryConfig { Url = address, RequestTimeoutMs = TimeoutMilliseconds, MaxRetries = 1, RetriesWaitMs = 1 };
        if (settings.CaFile is { Length: > 0 } path)
        {
            CheckCertificates(path);
            config.SslCaLocation = path;
        }

        // A secret that was mounted from a file often keeps its line end.
        string[] inUrl = [.. urls[0].UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        string user = settings.User?.Trim() is { Length: > 0 } given ? given : inUrl[0];
        string password = settings.Password?.TrimEnd('\r', '\n') ?? inUrl.ElementAtOrDefault(1) ?? "";
        BasicAuthenticationHeaderValueProvider? authentication = user.Length == 0 ? null : new(user, password);
        client = new CachedSchemaRegistryClient(config, authentication);
    }

    /// <summary>A refusal is the registry's own word that the schema is unknown or unusable. Any other failure is thrown.</summary>
    public async Task<WriterSchema> FetchAsync(int id)
    {
        try
        {
            Schema schema = await client.GetSchemaAsync(id);
            return schema.SchemaType switch
            {
                SchemaType.Json => WriterSchema.Json,
                SchemaType.Avro => new WriterSchema(await ParseAvroAsync(schema, new Avro.SchemaNames(), [])),
                _ => new WriterSchema(Refusal: $"The schema {id} is Protobuf, which is not read. Log in Avro or JSON."),
            };
        }
        catch (SchemaRegistryException error) when (error.Status == HttpStatusCode.NotFound && error.ErrorCode / 100 == 404)
        {
            // A 404 without the registry's own code is a proxy's, or means a wrong URL.
            return new WriterSchema(Refusal: $"The schema registry has no schema {id}, or none that it refers to. "
                + "Check that --schema-registry is the one that the producer uses.");
        }
        catch (InputException error)
        {
            return new WriterSchema(Refusal: $"The Avro schema {id} cannot be read. Correct it in the registry. ({error.Message})");
        }
    }

    /// <summary>The cause and the cure of a failure to fetch.</summary>
    public string Explain(Exception error)
    {
        string cause = error switch
        {
            SchemaRegistryException { Status: HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden } =>
                "refuses the user or password. Check STREAMCAL_SCHEMA_REGISTRY_USER and _PASSWORD, and the right to read schemas",
            SchemaRegistryException { Status: var status } => $"answers {(int)status}, and not as a registry does. Check its URL",
            _ when IsCertificateError(error) =>
                "has a certificate that is not trusted. Check its name, or set STREAMCAL_SCHEMA_REGISTRY_CA_FILE",
            _ => "does not answer. Check that it runs, and its URL",
        };
        return $"The schema registry at {address} {cause}. Messages that need it are waiting.";
    }

    public void Dispose() => client.Dispose();

    // The client keeps only the text of what went wrong with each of its URLs.
    private static bool IsCertificateError(Exception? error) => error is not null
        && (error is AuthenticationException || error.Message.Contains("SSL", StringComparison.Ordinal)
            || IsCertificateError(error.InnerException));

    // The text is not repeated, since it may hold a password.
    private static Uri ParseUrl(string text) => Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https" ? url
        : throw new InputException("The schema registry's address is not a URL. Write one such as https://registry:8081.");

    private static void CheckCertificates(string path)
    {
        X509Certificate2Collection certificates = [];
        try
        {
            certificates.ImportFromPemFile(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InputException("The schema registry's CA file cannot be read. Check the path, and that it is in PEM.").At(path);
        }

        if (certificates.Count == 0)
        {
            throw new InputException("The schema registry's CA file holds no certificate. Give one in PEM.").At(path);
        }
    }

    private async Task<Avro.Schema> ParseAvroAsync(Schema schema, Avro.SchemaNames names, HashSet<(string, int)> fetched)
    {
        foreach (SchemaReference reference in schema.References ?? [])
        {
            if (fetched.Count >= MaxReferences)
            {
                throw new InputException($"It refers to more than the limit of {MaxReferences} others");
            }

            if (fetched.Add((reference.Subject, reference.Version)))
            {
                RegisteredSchema referred =
                    await client.GetRegisteredSchemaAsync(reference.Subject, reference.Version, ignoreDeletedSchemas: false);
                await ParseAvroAsync(referred.Schema, names, fetched);
            }
        }

        try
        {
            return AvroJson.ParseSchema(schema.SchemaString, names);
        }
        catch (Exception error)
        {
            // The parser reports a bad schema with whatever exception it first runs into.
            throw new InputException(Wording.Quote(error.Message));
        }
    }
}
