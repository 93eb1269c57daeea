using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Mpi.EndToEndTests;

/// <summary>
/// A stub OpenID Connect provider (code flow with PKCE) that signs every caller in with <see cref="Claims"/>.
/// </summary>
internal sealed class IdentityProvider : IDisposable
{
    public const string Client = "portal";
    public const string Secret = "the client's secret";

    private readonly RSA key = RSA.Create(2048);
    private readonly RSA wrongKey = RSA.Create(2048);
    private (string Nonce, string Challenge) pending;

    public Dictionary<string, object> Claims { get; set; } = [];

    public bool SignsWithWrongKey { get; set; }

    public async Task AnswerAsync(HttpContext http)
    {
        var (issuer, query) = ($"http://{http.Request.Host}", http.Request.Query);
        if (http.Request.Path == "/authorize")
        {
            pending = ($"{query["nonce"]}", $"{query["code_challenge"]}");
            http.Response.Redirect($"{query["redirect_uri"]}?code=code&state={query["state"]}");
            return;
        }

        var modulus = Base64Url.EncodeToString(key.ExportParameters(includePrivateParameters: false).Modulus);
        await http.Response.WriteAsJsonAsync(
            http.Request.Path.Value switch
            {
                "/keys" => new
                {
                    keys = new[]
                    {
                        new
                        {
                            kty = "RSA",
                            kid = "1",
                            e = "AQAB",
                            n = modulus,
                        },
                    },
                },
                "/token" => Redeem(issuer, await http.Request.ReadFormAsync()),
                _ => new
                {
                    issuer,
                    authorization_endpoint = $"{issuer}/authorize",
                    token_endpoint = $"{issuer}/token",
                    jwks_uri = $"{issuer}/keys",
                },
            }
        );
    }

    public void Dispose()
    {
        key.Dispose();
        wrongKey.Dispose();
    }

    private object Redeem(string issuer, IFormCollection form)
    {
        Assert.Equal(Secret, form["client_secret"]);
        Assert.Equal(
            pending.Challenge,
            Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes($"{form["code_verifier"]}")))
        );
        var token = new JsonWebTokenHandler().CreateToken(
            new SecurityTokenDescriptor
            {
                Issuer = issuer,
                Audience = Client,
                Claims = new Dictionary<string, object>(Claims) { ["nonce"] = pending.Nonce },
                SigningCredentials = new(
                    new RsaSecurityKey(SignsWithWrongKey ? wrongKey : key) { KeyId = "1" },
                    SecurityAlgorithms.RsaSha256
                ),
            }
        );
        return new
        {
            id_token = token,
            access_token = "unused",
            token_type = "Bearer",
        };
    }
}
