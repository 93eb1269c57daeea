using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace Mpi.Portal;

/// <summary>Configures the OpenAPI document, which ASP.NET Core generates from the routes.</summary>
internal static class ApiDescription
{
    private const string Root = "api/v1";

    public static IServiceCollection AddApiDescription(this IServiceCollection services) =>
        services.AddOpenApi(options =>
        {
            options.CreateSchemaReferenceId = SchemaNames.For;
            options.ShouldInclude = route => route.RelativePath?.StartsWith(Root, StringComparison.Ordinal) == true;
            options
                .AddDocumentTransformer(DescribeApi)
                .AddDocumentTransformer(DescribeRepeatedLists)
                .AddOperationTransformer(DescribeOperationAsync)
                .AddSchemaTransformer(DescribeTextType);
        });

    public static RouteGroupBuilder MapApi(this WebApplication app)
    {
        app.MapOpenApi($"/{Root}/openapi.json").AllowAnonymous();
        return app.MapGroup($"/{Root}").AddEndpointFilter(EntityTags.TagAsync);
    }

    private static Task DescribeApi(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken token
    )
    {
        document.Info = new OpenApiInfo
        {
            Title = "MPI Platform",
            Version = "1",
            Description =
                "Failures are RFC 9457 problems. A list with more pages has a Link header. "
                + "JSON responses to GET have an ETag.",
        };
        document.AddComponent<IOpenApiSecurityScheme>(
            TokenHandler.Name,
            new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" }
        );
        return Task.CompletedTask;
    }

    /// <summary>
    /// Fills in the lists of decisions that appear both as a journal input and inside a register. An input can itself
    /// contain a register, and the generator leaves a list's schema empty the second time it meets it on one path.
    /// </summary>
    private static Task DescribeRepeatedLists(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken token
    )
    {
        var schemas = document.Components!.Schemas!;
        foreach (var name in new[] { nameof(StrategyDeclared), nameof(PortfoliosClosed) })
        {
            var lists = schemas[$"Input{name}"].Properties!.Where(field => field.Value.Type == JsonSchemaType.Array);
            foreach (var (property, list) in lists)
            {
                schemas[name].Properties![property] = list;
            }
        }

        return Task.CompletedTask;
    }

    private static async Task DescribeOperationAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken token
    )
    {
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        if (!metadata.OfType<IAllowAnonymous>().Any())
        {
            operation.Security =
            [
                new() { [new OpenApiSecuritySchemeReference(TokenHandler.Name, context.Document)] = [] },
            ];
            operation.Description ??= $"Access: {metadata.OfType<IAuthorizeData>().LastOrDefault()?.Policy}.";
        }

        context.Document!.AddComponent<IOpenApiSchema>(
            "Problem",
            await context.GetOrCreateSchemaAsync(typeof(ProblemDetails), null, token)
        );
        (operation.Responses ??= [])["default"] = new OpenApiResponse
        {
            Description = "A problem, whose detail says what to do.",
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/problem+json"] = new()
                {
                    Schema = new OpenApiSchemaReference("Problem", context.Document),
                },
            },
        };
    }

    /// <summary>
    /// Describes months, quarters and release ids as strings. They have custom JSON converters, so the generator cannot
    /// infer their schemas.
    /// </summary>
    private static Task DescribeTextType(
        OpenApiSchema schema,
        OpenApiSchemaTransformerContext context,
        CancellationToken token
    )
    {
        var type = Nullable.GetUnderlyingType(context.JsonTypeInfo.Type) ?? context.JsonTypeInfo.Type;
        if (type.GetInterface(typeof(IWrittenAsText<>).Name) is not null)
        {
            var example = type.GetProperty(nameof(Month.Example))!.GetValue(null);
            schema.Type = JsonSchemaType.String;
            schema.Description = $"Give {example}.";
        }

        return Task.CompletedTask;
    }
}
