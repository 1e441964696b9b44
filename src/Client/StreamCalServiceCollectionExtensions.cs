using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using StreamCal.Client.Following;

namespace StreamCal.Client;

/// <summary>Registers StreamCal's client with a host.</summary>
public static class StreamCalServiceCollectionExtensions
{
    /// <summary>
    /// Adds a <see cref="StreamCalClient"/> that follows a model's thresholds for as long as the host runs.
    /// Call it once for each model: every client is keyed by its model's name, and the first also needs no key.
    /// </summary>
    /// <exception cref="ArgumentException">The options are incomplete, or the model is registered already.</exception>
    public static IServiceCollection AddStreamCal(this IServiceCollection services, StreamCalOptions options)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(options);
        options.Check();
        if (services.Any(service => service.ServiceType == typeof(StreamCalClient) && options.Model.Equals(service.ServiceKey)))
        {
            throw new ArgumentException($"The model '{options.Model}' is registered already. Call AddStreamCal once for each model.");
        }

        services.AddKeyedSingleton(options.Model, (provider, _) => new StreamCalClient(
            options,
            provider.GetService<TimeProvider>() ?? TimeProvider.System,
            provider.GetService<ILogger<StreamCalClient>>() ?? NullLogger<StreamCalClient>.Instance));
        services.TryAddSingleton(provider => provider.GetRequiredKeyedService<StreamCalClient>(options.Model));
        return services.AddSingleton<IHostedService>(
            provider => new ClientLifetime(provider.GetRequiredKeyedService<StreamCalClient>(options.Model)));
    }
}
