using System.Net.Security;
using System.Text.Json;
using System.Text.Json.Serialization;
using MassTransit;
using MassTransit.Serialization;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>The MassTransit configuration that every service uses: endpoints, retries and serialisation.</summary>
internal static class BusRegistration
{
    /// <remarks>
    /// From version 4, RabbitMQ drops a message after 20 deliveries unless it is given another limit.
    /// </remarks>
    public static readonly IReadOnlyDictionary<string, object?> QueueArguments = new Dictionary<string, object?>
    {
        ["x-queue-type"] = "quorum",
        ["x-delivery-limit"] = int.MaxValue,
    };

    static BusRegistration()
    {
        // This variable overrides DisableUsageTelemetry(), so it is set here whatever the machine's environment says.
        Environment.SetEnvironmentVariable("MASSTRANSIT_USAGE_TELEMETRY", "false");

        var options = new JsonSerializerOptions(SystemTextJsonMessageSerializer.Options) { WriteIndented = false };
        options.Converters.Insert(0, new ContractConverter());
        SystemTextJsonMessageSerializer.Options = options;
    }

    public static void AddBus(this IServiceCollection services, ServiceDefinition service, Settings settings)
    {
        Type[] consumers = [.. service.Consumers];
        Type[] responders = [typeof(MaintenanceResponder), .. service.Responders];
        var amqp = settings.Amqp;
        services.Configure<MassTransitHostOptions>(host =>
        {
            host.WaitUntilStarted = true;
            host.StopTimeout = TimeSpan.FromSeconds(10);
        });
        services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            foreach (var consumer in consumers.Concat(responders))
                bus.AddConsumer(consumer);

            bus.UsingRabbitMq(
                (context, rabbit) =>
                {
                    var stopping = context.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
                    rabbit.Host(amqp, host => ConfigureConnection(host, settings, stopping));

                    var serializer = new ClaimCheckSerializer(context.GetRequiredService<BlobStore>());
                    rabbit.AddSerializer(serializer);
                    rabbit.AddDeserializer(serializer, isDefault: true);
                    ConfigureExchanges(rabbit);
                    rabbit.ReceiveEndpoint(Topology.QueueOf(service.Role), endpoint =>
                    {
                        ConfigureEventEndpoint(endpoint);
                        AddConsumers(endpoint, context, consumers);
                    });
                    rabbit.ReceiveEndpoint(Topology.RequestQueueOf(service.Role), endpoint =>
                    {
                        ConfigureRequestEndpoint(endpoint);
                        AddConsumers(endpoint, context, responders);
                    });
                }
            );
        });
    }

    private static void ConfigureConnection(
        IRabbitMqHostConfigurator host,
        Settings settings,
        CancellationToken stopping
    )
    {
        // After two missed heartbeats, the broker gives a frozen replica's messages to another.
        host.Heartbeat(settings.FailoverTime / 2);

        // Block reconnection once the service is stopping. MassTransit does not stop an endpoint that has just lost its
        // connection, so the endpoint would reconnect after the service had ended and fail every message it received.
        host.OnRefreshConnectionFactory = _ =>
            stopping.IsCancellationRequested ? new TaskCompletionSource().Task : Task.CompletedTask;

        // By default, MassTransit uses TLS only on port 5671 and accepts a certificate from any issuer.
        if (settings.Amqp.Scheme == "amqps")
            host.UseSsl(tls => tls.EnforcePolicyErrors(~SslPolicyErrors.None));
    }

    private static void ConfigureExchanges(IRabbitMqBusFactoryConfigurator rabbit)
    {
        rabbit.MessageTopology.SetEntityNameFormatter(new ExchangeNameFormatter());

        // MassTransit treats a message type that is not public as temporary, and would give it an auto-delete exchange.
        foreach (var exchange in Topology.Exchanges)
        {
            rabbit.Publish(Topology.TypeOf(exchange), topology =>
            {
                topology.Durable = true;
                topology.AutoDelete = false;
            });
        }

        rabbit.Publish<IStageEvent>(topology => topology.Exclude = true);
        rabbit.Publish<IValidationEvent>(topology => topology.Exclude = true);
    }

    private static void ConfigureEventEndpoint(IRabbitMqReceiveEndpointConfigurator endpoint)
    {
        // A submitted file is held in memory while it is read, so only a few messages are handled at once.
        endpoint.ConcurrentMessageLimit = Math.Clamp(Environment.ProcessorCount, 2, 8);
        endpoint.PublishFaults = false;

        // Most failures get four quick retries. The message then goes to the error queue.
        endpoint.UseMessageRetry(retry =>
        {
            retry.Ignore<Exception>(TransientFailures.IsTransient);
            retry.Intervals(50, 250, 1000, 4000);
        });

        // Transient failures are retried for longer, but within RabbitMQ's 30-minute acknowledgement timeout.
        endpoint.UseMessageRetry(retry =>
        {
            retry.Handle<Exception>(TransientFailures.IsTransient);
            retry.Exponential(
                retryLimit: 100,
                minInterval: TimeSpan.FromMilliseconds(50),
                maxInterval: TimeSpan.FromSeconds(5),
                intervalDelta: TimeSpan.FromMilliseconds(200)
            );
        });
    }

    private static void ConfigureRequestEndpoint(IRabbitMqReceiveEndpointConfigurator endpoint)
    {
        // A failed request is not kept. The sender receives the fault and decides whether to send it again.
        endpoint.DiscardFaultedMessages();
        endpoint.DiscardSkippedMessages();
        endpoint.PublishFaults = false;
        endpoint.UseMessageRetry(retry => retry.Intervals(50, 250));
    }

    private static void AddConsumers(
        IRabbitMqReceiveEndpointConfigurator endpoint,
        IBusRegistrationContext context,
        Type[] consumers
    )
    {
        // The Broker class creates the bindings, for all services at once.
        endpoint.ConfigureConsumeTopology = false;
        endpoint.PrefetchCount = 16;
        endpoint.SetQuorumQueue();
        foreach (var (name, value) in QueueArguments)
            endpoint.SetQueueArgument(name, value);
        foreach (var consumer in consumers)
            endpoint.ConfigureConsumer(context, consumer);
    }

    private sealed class ExchangeNameFormatter : IEntityNameFormatter
    {
        public string FormatEntityName<T>() => Topology.ExchangeOf(typeof(T));
    }

    /// <summary>
    /// Serialises the platform's contracts with <see cref="Json.Options"/>, and leaves the message envelope to
    /// MassTransit's own options.
    /// </summary>
    private sealed class ContractConverter : JsonConverter<object>
    {
        public override bool CanConvert(Type typeToConvert) =>
            typeToConvert.IsClass && typeToConvert.Assembly == typeof(JournalEntry).Assembly;

        public override object? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize(ref reader, typeToConvert, Json.Options);

        public override void Write(Utf8JsonWriter writer, object value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, value, value.GetType(), Json.Options);
    }
}
