import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import it.unibz.inf.ontop.injection.OntopSQLOWLAPIConfiguration;
import it.unibz.inf.ontop.rdf4j.repository.OntopRepository;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.util.concurrent.Executors;
import org.eclipse.rdf4j.query.QueryLanguage;
import org.eclipse.rdf4j.query.parser.ParsedBooleanQuery;
import org.eclipse.rdf4j.query.parser.ParsedTupleQuery;
import org.eclipse.rdf4j.query.parser.QueryParserUtil;
import org.eclipse.rdf4j.query.resultio.sparqljson.SPARQLResultsJSONWriter;
import org.eclipse.rdf4j.query.resultio.sparqlxml.SPARQLResultsXMLWriter;
import org.eclipse.rdf4j.query.resultio.text.csv.SPARQLResultsCSVWriter;
import org.eclipse.rdf4j.query.resultio.text.tsv.SPARQLResultsTSVWriter;
import org.eclipse.rdf4j.rio.turtle.TurtleWriter;

/**
 * Defines a lake's tables in Trino, and serves it with Ontop. It stands in for "ontop endpoint", and has only what the
 * tests need of the protocol, with the media types of Ontop's own controller. The arguments are the lake's folder, the JDBC URL and the port.
 */
public class Lake {
  public static void main(String[] args) throws Exception {
    ((ch.qos.logback.classic.Logger) org.slf4j.LoggerFactory.getLogger("ROOT")).setLevel(ch.qos.logback.classic.Level.WARN);
    Path lake = Path.of(args[0]);
    try (var connection = DriverManager.getConnection(args[1], "test", null); var statement = connection.createStatement()) {
      for (String sql : Files.readString(lake.resolve("tables.sql")).split(";\n")) statement.execute(sql);
    }
    var repository = OntopRepository.defaultRepository(OntopSQLOWLAPIConfiguration.defaultBuilder()
        .r2rmlMappingFile(lake.resolve("mapping.ttl").toFile())
        .basicImplicitConstraintFile(lake.resolve("constraints.txt").toFile())
        .jdbcUrl(args[1]).jdbcUser("test").jdbcPassword("").jdbcDriver("io.trino.jdbc.TrinoDriver")
        .build());
    repository.init();
    var server = HttpServer.create(new InetSocketAddress("127.0.0.1", Integer.parseInt(args[2])), 0);
    server.setExecutor(Executors.newCachedThreadPool());
    server.createContext("/sparql", exchange -> answer(repository, exchange));
    server.start();
  }

  static void answer(OntopRepository repository, HttpExchange exchange) throws java.io.IOException {
    String form = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
    var body = new ByteArrayOutputStream();
    String accept = java.util.Objects.requireNonNullElse(exchange.getRequestHeaders().getFirst("Accept"), "*/*");
    String type;
    int status = 200;
    try (var connection = repository.getConnection()) {
      String query = URLDecoder.decode(form.replaceFirst("^query=", ""), StandardCharsets.UTF_8);
      var parsed = QueryParserUtil.parseQuery(QueryLanguage.SPARQL, query, null);
      if (parsed instanceof ParsedTupleQuery) {
        var select = connection.prepareTupleQuery(query);
        if (accept.equals("*/*") || accept.contains("json")) {
          type = "application/sparql-results+json;charset=UTF-8";
          select.evaluate(new SPARQLResultsJSONWriter(body));
        } else if (accept.contains("xml")) {
          type = "application/sparql-results+xml;charset=UTF-8";
          select.evaluate(new SPARQLResultsXMLWriter(body));
        } else if (accept.contains("csv")) {
          type = "text/sparql-results+csv;charset=UTF-8";
          select.evaluate(new SPARQLResultsCSVWriter(body));
        } else {
          type = "text/sparql-results+tsv;charset=UTF-8";
          select.evaluate(new SPARQLResultsTSVWriter(body));
        }
      } else if (parsed instanceof ParsedBooleanQuery) {
        type = "application/sparql-results+json";
        new SPARQLResultsJSONWriter(body).handleBoolean(connection.prepareBooleanQuery(query).evaluate());
      } else {
        type = "text/turtle;charset=UTF-8";
        connection.prepareGraphQuery(query).evaluate(new TurtleWriter(body));
      }
    } catch (Throwable error) {
      status = 500;
      type = "text/plain";
      body.reset();
      body.writeBytes(error.toString().getBytes(StandardCharsets.UTF_8));
    }
    exchange.getResponseHeaders().set("Content-Type", type);
    exchange.sendResponseHeaders(status, body.size());
    try (var out = exchange.getResponseBody()) {
      body.writeTo(out);
    }
  }
}
