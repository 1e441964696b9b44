using System.Runtime.CompilerServices;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using StreamCal.Client.Hosting;

namespace StreamCal.Client;

/// <summary>Registers StreamCal's client with a host.</summary>
public static class StreamCalServiceCollectionExtensions
{
    /// <summary>
    /// Adds a <see cref="StreamCalClient"/> that follows a model's thresholds for as long as the host runs. Call it once for each
    /// model: every client is keyed by its model's name, or by <c>name@version</c>, and the first also needs no key.
    /// </summary>
    /// <exception cref="ArgumentException">The options are incomplete, or the model is registered already.</exception>
    [OverloadResolutionPriority(1)] // Keeps AddStreamCal(new() { … }) unambiguous.
    public static IServiceCollection AddStreamCal(this IServiceCollection services, StreamCalOptions options)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(options);
        options.Check();
        string key = options.FullName;
        if (services.Any(service => service.ServiceType == typeof(StreamCalClient) && key.Equals(service.ServiceKey)))
        {
            throw new ArgumentException($"The model '{key}' is registered already. Call AddStreamCal once for each model.");
        }

        services.AddKeyedSingleton(key, (provider, _) =>
            new StreamCalClient(options, provider.GetService<TimeProvider>() ?? TimeProvider.System, Logger(provider)));
        services.TryAddSingleton(provider => provider.GetRequiredKeyedService<StreamCalClient>(key));
        return services.AddSingleton<IHostedService>(provider =>
            new ClientLifetime(provider.GetRequiredKeyedService<StreamCalClient>(key), Logger(provider)));
    }

    /// <summary>Adds a <see cref="StreamCalClient"/> whose options are read, once, from configuration.</summary>
    /// <param name="services">The host's services.</param>
    /// <param name="section">A section whose keys are the properties of <see cref="StreamCalOptions"/>.</param>
    /// <param name="classes">The classes, if they come with the model and not from the section.</param>
    /// <exception cref="ArgumentException">A key is unknown, missing or unusable, or the model is registered already.</exception>
    public static IServiceCollection AddStreamCal(
        this IServiceCollection services, IConfiguration section, IReadOnlyList<string>? classes = null)
    {
        ArgumentNullException.ThrowIfNull(section);
        return services.AddStreamCal(OptionsBinder.Bind(section, classes));
    }

    private static ILogger<StreamCalClient> Logger(IServiceProvider provider) =>
        provider.GetService<ILogger<StreamCalClient>>() ?? NullLogger<StreamCalClient>.Instance;
}
