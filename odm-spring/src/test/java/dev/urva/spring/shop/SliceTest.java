package dev.urva.spring.shop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.request.MockMvcRequestBuilders;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** A controller's test needs no database, and answers as the application does. */
@WebMvcTest
@ContextConfiguration(classes = SliceTest.Api.class)
class SliceTest {
    @RestController
    static class Api {
        @GetMapping("/id")
        List<ObjectId> id() {
            return List.of(new ObjectId("507f1f77bcf86cd799439011"));
        }

        @GetMapping("/taken")
        void taken() {
            throw new DuplicateKeyException("from a mock");
        }
    }

    @Test
    void jsonAndProblemsAreSetUp(@Autowired MockMvc mvc) throws Exception {
        assertThat(mvc.perform(MockMvcRequestBuilders.get("/id"))
                        .andReturn()
                        .getResponse()
                        .getContentAsString())
                .isEqualTo("[\"507f1f77bcf86cd799439011\"]");
        assertThat(mvc.perform(MockMvcRequestBuilders.get("/taken"))
                        .andReturn()
                        .getResponse()
                        .getStatus())
                .isEqualTo(409);
    }
}
