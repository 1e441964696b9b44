using Microsoft.Extensions.Configuration;

namespace StreamCal.Client.Hosting;

/// <summary>Reads a client's options from configuration. An unknown key is an error, as it is in model.json.</summary>
internal static class OptionsBinder
{
    /// <exception cref="ArgumentException">A key is unknown, missing or unusable. The message names the section.</exception>
    public static StreamCalOptions Bind(IConfiguration section, IReadOnlyList<string>? classes)
    {
        try
        {
            if (classes is not null && section.GetSection(nameof(StreamCalOptions.Classes)).Exists())
            {
                throw new ArgumentException("Classes are given both here and in code. Keep one.");
            }

            var options = new StreamCalOptions { Brokers = "", Model = "", Classes = classes ?? [] };
            section.Bind(options, binder => binder.ErrorOnUnknownConfiguration = true);
            RespellVariables(options.Kafka);
            options.Check();
            return options;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            string place = section is IConfigurationSection named ? $"The configuration section '{named.Path}'" : "The configuration";
            throw new ArgumentException($"{place} cannot be used: {error.Message}", error);
        }
    }

    /// <summary>A shell's variable cannot have a dot in its name, so SASL_PASSWORD stands for sasl.password.</summary>
    private static void RespellVariables(IDictionary<string, string> kafka)
    {
        foreach (string key in kafka.Keys.Where(key => !key.Any(char.IsLower)).ToArray())
        {
            kafka.Remove(key, out string? value);
            kafka[key.ToLowerInvariant().Replace('_', '.')] = value!;
        }
    }
}
