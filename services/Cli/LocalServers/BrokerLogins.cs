using System.Text.Json;

namespace Mpi.Cli.LocalServers;

/// <summary>
/// RabbitMQ's two users: one for the services, and one for subscribers, which can only read published releases.
/// </summary>
internal static class BrokerLogins
{
    public const string Services = "mpi";
    public const string Subscriber = "subscriber";

    /// <summary>
    /// The queues that a subscriber may declare and bind: those whose names start with "subscriber.", and those that
    /// the broker names.
    /// </summary>
    public const string SubscribersOwn = @"^(subscriber\.|amq\.gen-)";

    /// <summary>
    /// What a subscriber may read. RabbitMQ requires read access to an exchange to bind a queue to it.
    /// </summary>
    public const string SubscriberReads = SubscribersOwn + @"|^mpi\.index-published$";

    /// <summary>
    /// The users and permissions as a RabbitMQ definitions file, which the broker imports at each start.
    /// </summary>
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
