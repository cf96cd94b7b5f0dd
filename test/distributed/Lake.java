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
import org.eclipse.rdf4j.query.BooleanQuery;
import org.eclipse.rdf4j.query.GraphQuery;
import org.eclipse.rdf4j.query.TupleQuery;
import org.eclipse.rdf4j.query.resultio.sparqljson.SPARQLResultsJSONWriter;
import org.eclipse.rdf4j.rio.turtle.TurtleWriter;

/**
 * Defines a lake's tables in Trino, and serves it with Ontop. It stands in for "ontop endpoint", and has only what the
 * tests need of the protocol. The arguments are the lake's folder, the JDBC URL and the port.
 */
public class Lake {
  public static void main(String[] args) throws Exception {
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
    String type = "application/sparql-results+json";
    int status = 200;
    try (var connection = repository.getConnection()) {
      var query = connection.prepareQuery(URLDecoder.decode(form.replaceFirst("^query=", ""), StandardCharsets.UTF_8));
      if (query instanceof TupleQuery select) select.evaluate(new SPARQLResultsJSONWriter(body));
      else if (query instanceof BooleanQuery ask) new SPARQLResultsJSONWriter(body).handleBoolean(ask.evaluate());
      else {
        type = "text/turtle";
        ((GraphQuery) query).evaluate(new TurtleWriter(body));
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
