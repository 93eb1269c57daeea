using Mpi.History;

namespace Mpi.Portal;

/// <summary>The API routes for the keys that sign releases.</summary>
internal static class SigningRoutes
{
    private const string PemMediaType = "application/x-pem-file";

    public static void MapSigning(this RouteGroupBuilder root)
    {
        var publicRoutes = root.MapGroup("").WithTags("Public").AllowAnonymous();
        publicRoutes
            .MapGet("signing-keys", (SigningKeys keys, CancellationToken token) => keys.ListAsync(token))
            .WithSummary("List the public keys that have signed releases, newest first");
        publicRoutes
            .MapGet("signing-keys.pem", PemAsync)
            .Produces<string>(contentType: PemMediaType)
            .WithSummary("Get the public keys that have not been revoked, newest first, as one PEM file");

        var staffRoutes = root.MapGroup("").WithTags("Releases").RequireAuthorization(Policies.Staff);
        staffRoutes
            .MapGet("signatures", (SigningKeys keys, CancellationToken token) => keys.RecordAsync(token))
            .WithSummary("Get the internal record of every key and signature");
        staffRoutes
            .MapPost("key-rotations", (NewKeyRotation rotation, Caller by, SigningKeys keys, CancellationToken token) =>
                keys.RotateAsync(by, rotation, token).OrThrowAsync()
            )
            .RequireAuthorization(Policies.Operator)
            .WithSummary("Start signing with the new key in publication's settings");
    }

    private static async Task<IResult> PemAsync(SigningKeys keys, CancellationToken token)
    {
        var validKeys = (await keys.RecordAsync(token)).ValidKeys();
        if (validKeys.IsEmpty)
            throw ProblemException.NotFound("This platform has no signing key, so its releases are not signed.");

        var pem = string.Concat(validKeys.Reverse().Select(key => PublicKeys.ToPem(key.PublicKey)));
        return Results.Text(pem, PemMediaType);
    }
}
