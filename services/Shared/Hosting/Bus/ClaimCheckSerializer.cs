using System.Buffers;
using System.Net.Mime;
using System.Runtime.InteropServices;
using System.Text.Json;
using MassTransit;
using MassTransit.Serialization;
using Mpi.Storage;
using Polly;
using Polly.Retry;

namespace Mpi.Hosting;

/// <summary>
/// MassTransit's JSON serialiser, with the claim check pattern added: a large message is put in the blob store, and its
/// envelope carries only the hash. RabbitMQ 4 refuses a message over 16 MiB, which would stop an outbox for good.
/// </summary>
internal sealed class ClaimCheckSerializer(BlobStore blobs)
    : ISerializerFactory,
        IMessageSerializer,
        IMessageDeserializer
{
    public const int MaxMessageBytes = 1 << 20;

    private const string MessageProperty = "message";
    private const string HashProperty = "messageHash";

    // A message is deserialised before MassTransit's own retries apply.
    private static readonly ResiliencePipeline WaitForDatabase = new ResiliencePipelineBuilder()
        .AddRetry(
            new RetryStrategyOptions
            {
                ShouldHandle = new PredicateBuilder().Handle<Exception>(TransientFailures.IsTransient),
                MaxRetryAttempts = 100,
                Delay = TimeSpan.FromSeconds(3),
            }
        )
        .Build();

    public ContentType ContentType => Inner.ContentType;

    private static SystemTextJsonMessageSerializer Inner => SystemTextJsonMessageSerializer.Instance;

    /// <summary>How an envelope starts if its message is in the blob store.</summary>
    private static ReadOnlySpan<byte> ClaimCheckPrefix => "{\"messageHash\":"u8;

    public IMessageSerializer CreateSerializer() => this;

    public IMessageDeserializer CreateDeserializer() => this;

    public MessageBody GetMessageBody<T>(SendContext<T> context)
        where T : class
    {
        var body = Inner.GetMessageBody(context);
        var envelope = body.GetBytes();
        if (envelope.Length <= MaxMessageBytes)
            return body;

        return new BytesMessageBody(
            Replace(envelope, MessageProperty, (writer, message) =>
                writer.WriteString(HashProperty, blobs.Put(JsonMarshal.GetRawUtf8Value(message).ToArray()))
            )
        );
    }

    public MessageBody GetMessageBody(string text) => Inner.GetMessageBody(text);

    public ConsumeContext Deserialize(ReceiveContext receiveContext) =>
        new BodyConsumeContext(
            receiveContext,
            Deserialize(receiveContext.Body, receiveContext.TransportHeaders, receiveContext.InputAddress)
        );

    public SerializerContext Deserialize(MessageBody body, Headers headers, Uri? destinationAddress = null) =>
        Inner.Deserialize(new BytesMessageBody(Expand(body.GetBytes())), headers, destinationAddress);

    /// <summary>The envelope with its message in it, whether or not the message travelled by hash.</summary>
    public byte[] Expand(byte[] envelope)
    {
        if (!envelope.AsSpan().StartsWith(ClaimCheckPrefix))
            return envelope;

        return Replace(envelope, HashProperty, (writer, hash) =>
        {
            writer.WritePropertyName(MessageProperty);
            writer.WriteRawValue(WaitForDatabase.Execute(() => blobs.Get($"{hash}")));
        });
    }

    public void Probe(ProbeContext context) => Inner.Probe(context);

    /// <summary>Copies an envelope without one property, and lets the caller write a first property instead.</summary>
    private static byte[] Replace(byte[] envelope, string name, Action<Utf8JsonWriter, JsonElement> writeReplacement)
    {
        using var document = JsonDocument.Parse(envelope);
        var output = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(output))
        {
            writer.WriteStartObject();
            writeReplacement(writer, document.RootElement.GetProperty(name));
            foreach (var property in document.RootElement.EnumerateObject().Where(other => other.Name != name))
                property.WriteTo(writer);

            writer.WriteEndObject();
        }

        return output.WrittenSpan.ToArray();
    }
}
