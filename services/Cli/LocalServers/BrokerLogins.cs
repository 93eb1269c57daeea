using System.Text.Json;
using Mpi.Storage;

namespace Mpi.Cli.LocalServers;

/// <summary>The broker's two logins: the services', and one that can read releases and nothing else.</summary>
internal static class BrokerLogins
{
    public const string Services = "mpi";
    public const string Subscriber = "subscriber";

    /// <summary>What a subscriber may declare and bind: queues named after it, and those that the broker names.</summary>
    public const string SubscribersOwn = @"^(subscriber\.|amq\.gen-)";

    /// <summary>Binding a queue to an exchange counts as reading the exchange.</summary>
    public const string SubscriberReads = SubscribersOwn + @"|^mpi\.index-published$";

    /// <summary>In RabbitMQ's own format, which it imports at each start.</summary>
    public static string Definitions(string servicesPassword, string subscriberPassword) =>
        JsonSerializer.Serialize(
            new
            {
                vhosts = new[] { new { name = "/" } },
                users = new[]
                {
                    new
                    {
                        name = Services,
                        password = servicesPassword,
                        tags = "administrator",
                    },
                    new
                    {
                        name = Subscriber,
                        password = subscriberPassword,
                        tags = "",
                    },
                },
                permissions = new[]
                {
                    new
                    {
                        user = Services,
                        vhost = "/",
                        configure = ".*",
                        write = ".*",
                        read = ".*",
                    },
                    new
                    {
                        user = Subscriber,
                        vhost = "/",
                        configure = SubscribersOwn,
                        write = SubscribersOwn,
                        read = SubscriberReads,
                    },
                },
            }
        );
}
