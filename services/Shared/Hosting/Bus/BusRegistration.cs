using System.Net.Security;
using System.Text.Json;
using System.Text.Json.Serialization;
using MassTransit;
using MassTransit.Serialization;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>How every service uses MassTransit.</summary>
internal static class BusRegistration
{
    /// <remarks>From version 4, RabbitMQ drops a message after 20 deliveries unless it is given another limit.</remarks>
    public static readonly IReadOnlyDictionary<string, object?> QueueArguments = new Dictionary<string, object?>
    {
        ["x-queue-type"] = "quorum",
        ["x-delivery-limit"] = int.MaxValue,
    };

    static BusRegistration()
    {
        // The variable overrides the call below, so it must not be left to the machine.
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
            (host.WaitUntilStarted, host.StopTimeout) = (true, TimeSpan.FromSeconds(10))
        );
        services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            foreach (var consumer in consumers.Concat(responders))
                bus.AddConsumer(consumer);

            bus.UsingRabbitMq(
                (context, rabbit) =>
                {
                    var stopping = context.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
                    rabbit.Host(amqp, host =>
                    {
                        // MassTransit does not stop an endpoint that has just lost its connection. That would come back after its
                        // service had ended, and fail every message that it took.
                        host.OnRefreshConnectionFactory = _ =>
                            stopping.IsCancellationRequested ? new TaskCompletionSource().Task : Task.CompletedTask;

                        // Left to itself, MassTransit encrypts only on port 5671, and accepts a certificate from any issuer.
                        if (amqp.Scheme == "amqps")
                            host.UseSsl(tls => tls.EnforcePolicyErrors(~SslPolicyErrors.None));
                    });
                    rabbit.MessageTopology.SetEntityNameFormatter(new ExchangeNames());

                    // MassTransit takes a type that is not public for a temporary one, and would give it a temporary exchange.
                    foreach (var exchange in Topology.Exchanges)
                        rabbit.Publish(Topology.TypeOf(exchange), topology =>
                            (topology.Durable, topology.AutoDelete) = (true, false)
                        );
                    rabbit.Publish<IStageEvent>(topology => topology.Exclude = true);
                    rabbit.Publish<IValidationEvent>(topology => topology.Exclude = true);

                    rabbit.ReceiveEndpoint(Topology.QueueOf(service.Role), endpoint =>
                    {
                        // A file is held in memory while it is read, so only a few are taken at once.
                        endpoint.ConcurrentMessageLimit = Math.Clamp(Environment.ProcessorCount, 2, 8);
                        endpoint.PublishFaults = false;
                        endpoint.UseMessageRetry(retry =>
                        {
                            retry.Ignore<Exception>(IsPassing);
                            retry.Intervals(50, 250, 1000, 4000);
                        });

                        // These attempts end within the broker's half hour for an acknowledgement.
                        endpoint.UseMessageRetry(retry =>
                        {
                            retry.Handle<Exception>(IsPassing);
                            retry.Exponential(
                                100,
                                TimeSpan.FromMilliseconds(50),
                                TimeSpan.FromSeconds(5),
                                TimeSpan.FromMilliseconds(200)
                            );
                        });
                        Attach(endpoint, context, consumers);
                    });
                    rabbit.ReceiveEndpoint(Topology.RequestsOf(service.Role), endpoint =>
                    {
                        // Whoever asked is told of the failure, and decides whether to ask again.
                        endpoint.DiscardFaultedMessages();
                        endpoint.PublishFaults = false;
                        endpoint.UseMessageRetry(retry => retry.Intervals(50, 250));
                        Attach(endpoint, context, responders);
                    });
                }
            );
        });
    }

    /// <summary>A database that is away, or another replica that was first. Neither is the message's fault, and both pass.</summary>
    private static bool IsPassing(Exception? failure) =>
        failure is not null
        && (
            IsPassing(failure.InnerException)
            || failure
                is Npgsql.NpgsqlException { IsTransient: true }
                    or JasperFx.ConcurrencyException
                    or Marten.Exceptions.ExistingStreamIdCollisionException
        );

    private static void Attach(
        IRabbitMqReceiveEndpointConfigurator endpoint,
        IBusRegistrationContext context,
        Type[] consumers
    )
    {
        // Broker makes the bindings, for all services at once.
        endpoint.ConfigureConsumeTopology = false;
        endpoint.PrefetchCount = 16;
        endpoint.SetQuorumQueue();
        foreach (var (name, value) in QueueArguments)
            endpoint.SetQueueArgument(name, value);
        foreach (var consumer in consumers)
            endpoint.ConfigureConsumer(context, consumer);
    }

    private sealed class ExchangeNames : IEntityNameFormatter
    {
        public string FormatEntityName<T>() => Topology.ExchangeOf(typeof(T));
    }

    /// <summary>Writes our contracts in our own dialect, and leaves MassTransit's envelope to it.</summary>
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
